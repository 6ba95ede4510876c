import java.io.File;
import java.util.TreeSet;
import org.semanticweb.elk.owlapi.ElkReasonerFactory;
import org.semanticweb.owlapi.apibinding.OWLManager;
import org.semanticweb.owlapi.model.OWLClass;
import org.semanticweb.owlapi.model.OWLOntology;
import org.semanticweb.owlapi.model.OWLOntologyCreationException;
import org.semanticweb.owlapi.reasoner.InferenceType;
import org.semanticweb.owlapi.reasoner.OWLReasoner;

/**
 * Prints what `workloads classify` prints, by ELK: the seconds that reading and classifying a file
 * took, and then a line for each fact of its class hierarchy.
 */
final class Elk {
  private Elk() {}

  public static void main(String[] arguments) throws OWLOntologyCreationException {
    long started = System.nanoTime();
    OWLOntology ontology =
        OWLManager.createOWLOntologyManager().loadOntologyFromOntologyDocument(new File(arguments[0]));
    long read = System.nanoTime();
    OWLReasoner elk = new ElkReasonerFactory().createReasoner(ontology);
    elk.precomputeInferences(InferenceType.CLASS_HIERARCHY);
    System.out.println("seconds " + (read - started) / 1e9 + " " + (System.nanoTime() - read) / 1e9);

    TreeSet<String> facts = new TreeSet<>();
    for (OWLClass named : ontology.getClassesInSignature()) {
      if (!named.isBuiltIn()) {
        describe(elk, named, facts);
      }
    }
    System.out.println(String.join("\n", facts));
    elk.dispose();
  }

  private static void describe(OWLReasoner elk, OWLClass named, TreeSet<String> facts) {
    if (!elk.isSatisfiable(named)) {
      facts.add("unsatisfiable " + named.getIRI());
      return;
    }
    for (OWLClass other : elk.getEquivalentClasses(named).getEntitiesMinus(named)) {
      facts.add("same " + named.getIRI() + " " + other.getIRI());
    }
    for (OWLClass parent : elk.getSuperClasses(named, true).getFlattened()) {
      if (!parent.isBuiltIn()) {
        facts.add("under " + named.getIRI() + " " + parent.getIRI());
      }
    }
  }
}
