import java.io.File;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.semanticweb.HermiT.Configuration;
import org.semanticweb.HermiT.Reasoner;
import org.semanticweb.HermiT.model.Atom;
import org.semanticweb.HermiT.model.AtomicConcept;
import org.semanticweb.HermiT.model.Individual;
import org.semanticweb.HermiT.tableau.ReasoningTaskDescription;
import org.semanticweb.owlapi.apibinding.OWLManager;
import org.semanticweb.owlapi.formats.FunctionalSyntaxDocumentFormat;
import org.semanticweb.owlapi.io.FileDocumentSource;
import org.semanticweb.owlapi.model.IRI;
import org.semanticweb.owlapi.model.OWLAxiom;
import org.semanticweb.owlapi.model.OWLClass;
import org.semanticweb.owlapi.model.OWLClassAssertionAxiom;
import org.semanticweb.owlapi.model.OWLDataFactory;
import org.semanticweb.owlapi.model.OWLOntology;
import org.semanticweb.owlapi.model.OWLOntologyCreationException;
import org.semanticweb.owlapi.model.OWLOntologyManager;
import org.semanticweb.owlapi.model.OWLSubClassOfAxiom;

/**
 * Asks HermiT what each edit of severity.py loses and forbids.
 *
 * <p>The arguments are a folder and a number of edits. For edit N the folder has N.old.ofn and
 * N.new.ofn, and questions in N.facts.ofn and N.constraints.ofn. The questions that are put for
 * every edit are in facts.ofn, constraints.ofn and emptiness.ofn. Each edit gives one line: N, a
 * verdict, and the axiom that shows it.
 */
final class Judge {
  private static final long TIMEOUT_MILLISECONDS = 2000;
  private static final OWLOntologyManager MANAGER = OWLManager.createOWLOntologyManager();
  private static final OWLDataFactory FACTORY = MANAGER.getOWLDataFactory();

  /**
   * An axiom that may follow. For a subclass axiom, the counterexamples get a class of their own,
   * since HermiT tests a named class many times faster than an expression.
   */
  private record Question(OWLAxiom axiom, OWLClass counterexamples) {
    boolean followsFrom(Reasoner version) {
      ReasoningTaskDescription task = new ReasoningTaskDescription(false, "a counterexample");
      if (axiom instanceof OWLClassAssertionAxiom assertion) {
        // isEntailed answers this from a cache, which can miss a type that follows from a union.
        String name = assertion.getIndividual().asOWLNamedIndividual().getIRI().toString();
        AtomicConcept type = concept(assertion.getClassExpression().asOWLClass());
        Set<Atom> denied = Set.of(Atom.create(type, Individual.create(name)));
        var tableau = version.getTableau();
        return !tableau.isSatisfiable(true, true, null, denied, null, null, null, task);
      }
      if (counterexamples == null) {
        return version.isEntailed(axiom);
      }
      Individual anyone = Individual.createAnonymous("member");
      Set<Atom> member = Set.of(Atom.create(concept(counterexamples), anyone));
      return !version.getTableau().isSatisfiable(false, member, null, null, null, null, task);
    }

    private static AtomicConcept concept(OWLClass named) {
      return AtomicConcept.create(named.getIRI().toString());
    }
  }

  private final List<OWLAxiom> definitions = new ArrayList<>();
  private final List<Reasoner> reasoners = new ArrayList<>();
  private final List<Question> facts;
  private final List<Question> constraints;
  private final List<Question> emptiness;

  private Judge(String folder) throws OWLOntologyCreationException {
    facts = commonQuestions(folder + "facts.ofn");
    constraints = commonQuestions(folder + "constraints.ofn");
    emptiness = commonQuestions(folder + "emptiness.ofn");
  }

  public static void main(String[] arguments) throws OWLOntologyCreationException {
    String folder = arguments[0] + File.separator;
    Judge judge = new Judge(folder);
    for (int edit = 0; edit < Integer.parseInt(arguments[1]); edit++) {
      String verdict;
      try {
        verdict = judge.verdict(folder + edit);
      } catch (RuntimeException error) {
        // HermiT ran out of time, or refused what is outside OWL 2 DL, such as a limit on the
        // values of a transitive property.
        verdict = "skipped\t" + error.getClass().getSimpleName();
      }
      System.out.println(edit + "\t" + verdict);
      judge.forget();
    }
  }

  private void forget() {
    reasoners.forEach(Reasoner::dispose);
    reasoners.clear();
    List.copyOf(MANAGER.getOntologies()).forEach(MANAGER::removeOntology);
  }

  private String verdict(String stem) throws OWLOntologyCreationException {
    Reasoner before = reasoner(stem + ".old.ofn");
    Reasoner after = reasoner(stem + ".new.ofn");
    if (!before.isConsistent()) {
      return "skipped\tthe old version is inconsistent";
    }
    if (emptiness.stream().anyMatch(question -> question.followsFrom(before))) {
      return "skipped\tthe old version has an empty class";
    }
    if (!after.isConsistent()) {
      return "forbids\tall data";
    }
    OWLAxiom shown = onlyFrom(before, after, stem + ".facts.ofn", facts);
    if (shown != null) {
      return "loses\t" + shown;
    }
    shown = onlyFrom(after, before, stem + ".constraints.ofn", constraints);
    return shown == null ? "harmless\t" : "forbids\t" + shown;
  }

  /** The first question that follows from one version and not from the other, or null. */
  private static OWLAxiom onlyFrom(Reasoner one, Reasoner other, String own, List<Question> common)
      throws OWLOntologyCreationException {
    List<Question> questions = new ArrayList<>();
    load(own).forEach(axiom -> questions.add(new Question(axiom, null)));
    questions.addAll(common);
    for (Question question : questions) {
      if (question.followsFrom(one) && !question.followsFrom(other)) {
        return question.axiom();
      }
    }
    return null;
  }

  private List<Question> commonQuestions(String path) throws OWLOntologyCreationException {
    List<Question> questions = new ArrayList<>();
    for (OWLAxiom axiom : load(path)) {
      OWLClass named = null;
      if (axiom instanceof OWLSubClassOfAxiom inclusion) {
        named = FACTORY.getOWLClass(IRI.create("urn:counterexamples:" + definitions.size()));
        var outside = inclusion.getSuperClass().getComplementNNF();
        var both = FACTORY.getOWLObjectIntersectionOf(inclusion.getSubClass(), outside);
        definitions.add(FACTORY.getOWLSubClassOfAxiom(named, both));
      }
      questions.add(new Question(axiom, named));
    }
    return questions;
  }

  private Reasoner reasoner(String path) throws OWLOntologyCreationException {
    OWLOntology ontology = MANAGER.createOntology(Set.copyOf(load(path)));
    MANAGER.addAxioms(ontology, Set.copyOf(definitions));
    Configuration configuration = new Configuration();
    configuration.individualTaskTimeout = TIMEOUT_MILLISECONDS;
    Reasoner reasoner = new Reasoner(configuration, ontology);
    reasoners.add(reasoner);
    return reasoner;
  }

  private static List<OWLAxiom> load(String path) throws OWLOntologyCreationException {
    var source = new FileDocumentSource(new File(path), new FunctionalSyntaxDocumentFormat(), null);
    OWLOntology ontology = MANAGER.loadOntologyFromOntologyDocument(source);
    List<OWLAxiom> axioms = new ArrayList<>(ontology.getLogicalAxioms());
    MANAGER.removeOntology(ontology);
    axioms.sort(null);
    return axioms;
  }
}
