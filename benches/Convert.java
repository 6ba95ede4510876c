import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.semanticweb.owlapi.apibinding.OWLManager;
import org.semanticweb.owlapi.formats.FunctionalSyntaxDocumentFormat;
import org.semanticweb.owlapi.formats.ManchesterSyntaxDocumentFormat;
import org.semanticweb.owlapi.formats.OBODocumentFormat;
import org.semanticweb.owlapi.formats.OWLXMLDocumentFormat;
import org.semanticweb.owlapi.formats.RDFXMLDocumentFormat;
import org.semanticweb.owlapi.formats.TurtleDocumentFormat;
import org.semanticweb.owlapi.io.FileDocumentSource;
import org.semanticweb.owlapi.io.StringDocumentTarget;
import org.semanticweb.owlapi.model.OWLDocumentFormat;
import org.semanticweb.owlapi.model.OWLException;
import org.semanticweb.owlapi.model.OWLOntology;
import org.semanticweb.owlapi.model.OWLOntologyManager;

/**
 * Converts the ontologies of syntaxes.py with ROBOT's OWL API, all in one process.
 *
 * <p>The argument is a file with a line for each ontology: its path, and then the paths to write it
 * to, with tabs between them. The extensions give the syntaxes.
 */
final class Convert {
  private static final OWLOntologyManager MANAGER = OWLManager.createOWLOntologyManager();

  private Convert() {}

  public static void main(String[] arguments) throws IOException, OWLException {
    for (String line : Files.readAllLines(Path.of(arguments[0]))) {
      List<String> paths = List.of(line.split("\t"));
      convert(paths.get(0), paths.subList(1, paths.size()));
    }
  }

  private static void convert(String source, List<String> targets)
      throws IOException, OWLException {
    var document = new FileDocumentSource(new File(source), format(source), null);
    OWLOntology ontology = MANAGER.loadOntologyFromOntologyDocument(document);
    OWLDocumentFormat original = MANAGER.getOntologyFormat(ontology);
    for (String target : targets) {
      OWLDocumentFormat format = format(target);
      // ROBOT keeps the prefixes of the file that it converts.
      if (original.isPrefixOWLOntologyFormat()) {
        format.asPrefixOWLOntologyFormat().copyPrefixesFrom(original.asPrefixOWLOntologyFormat());
      }
      StringDocumentTarget text = new StringDocumentTarget();
      MANAGER.saveOntology(ontology, format, text);
      Files.writeString(Path.of(target), text.toString());
    }
    MANAGER.removeOntology(ontology);
  }

  private static OWLDocumentFormat format(String path) {
    String extension = path.substring(path.lastIndexOf('.') + 1);
    return switch (extension) {
      case "ofn" -> new FunctionalSyntaxDocumentFormat();
      case "owx" -> new OWLXMLDocumentFormat();
      case "owl" -> new RDFXMLDocumentFormat();
      case "ttl" -> new TurtleDocumentFormat();
      case "omn" -> new ManchesterSyntaxDocumentFormat();
      case "obo" -> new OBODocumentFormat();
      default -> throw new IllegalArgumentException("no syntax has the extension " + extension);
    };
  }
}
