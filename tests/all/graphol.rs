//! Graphol diagrams as versions.

use ontotrace::{DiffOptions, Document, Severity};

use crate::rig::{diff_with, read, real_data, summaries};

/// A project from words: `id=type` or `id=type=label` for an operator, `name:type` for a predicate,
/// and `a>b`, `a<b` and `a~b` for an input, an inclusion and an equivalence.
fn drawing(words: &str, flags: &str) -> String {
    let element = |(index, word): (usize, &str)| {
        let edge = [('>', "input"), ('<', "inclusion"), ('~', "equivalence"), ('@', "membership")]
            .into_iter()
            .find_map(|(sign, kind)| {
                let (source, target) = word.split_once(sign)?;
                Some(format!(
                    r#"<edge id="e{index}" type="{kind}" source="{source}" target="{target}"/>"#
                ))
            });
        edge.unwrap_or_else(|| match (word.split('=').collect::<Vec<_>>().as_slice(), word.rsplit_once(':')) {
            ([id, kind, label @ ..], _) => {
                format!(r#"<node id="{id}" type="{kind}"><label x="{index}">{}</label></node>"#, label.concat())
            }
            (_, Some((name, kind))) => {
                format!(r#"<node id="{name}" type="{kind}"><geometry x="{index}"/><iri>{name}</iri></node>"#)
            }
            _ => panic!("{word}"),
        })
    };
    let elements: Vec<String> = words.split_whitespace().enumerate().map(element).collect();
    format!(
        r#"<graphol version="3"><project><ontology iri="http://e.org/"><iris>{flags}</iris></ontology>
        <diagrams><diagram name="main">{}</diagram></diagrams></project></graphol>"#,
        elements.join("\n")
    )
}

fn assert_means(drawn: &str, classes: &str, axioms: &str) {
    let declared: String =
        classes.split_whitespace().map(|name| format!("Declaration(Class(:{name})) ")).collect();
    let expected =
        read(format!("Prefix(:=<http://e.org/>) Ontology(<http://e.org/> {declared} {axioms})"))
            .unwrap();
    let diff = diff_with(&expected.graph, &read(drawn).unwrap().graph, &DiffOptions::default());
    assert!(
        diff.changes().iter().all(|change| change.severity == Severity::Cosmetic),
        "{:#?}",
        summaries(&diff)
    );
}

const PIZZA: &str = "Food:concept Pizza:concept PizzaTopping:concept MeatTopping:concept CheeseTopping:concept
    MeatyPizza:concept VegetarianPizza:concept CheeseyPizza:concept hasIngredient:role hasTopping:role calories:attribute
    xsd:integer:value-domain
    foods=disjoint-union Pizza>foods PizzaTopping>foods foods<Food
    toppings=disjoint-union MeatTopping>toppings CheeseTopping>toppings toppings<PizzaTopping
    pizzas=union CheeseyPizza>pizzas MeatyPizza>pizzas VegetarianPizza>pizzas pizzas<Pizza
    other=complement VegetarianPizza>other MeatyPizza<other
    d1=domain-restriction hasIngredient>d1 d1<Food r1=range-restriction hasIngredient>r1 r1<Food
    hasTopping<hasIngredient r2=range-restriction=exists hasTopping>r2 r2<PizzaTopping
    d2=domain-restriction calories>d2 d2~Food r3=range-restriction calories>r3 r3<xsd:integer
    meat=domain-restriction hasTopping>meat MeatTopping>meat none=complement meat>none
    both=intersection Pizza>both none>both both~VegetarianPizza";
const FLAGS: &str = "<iri><value>calories</value><functional/></iri><iri><value>hasTopping</value><inverseFunctional/></iri>";

#[test]
fn the_pizza_diagram_gives_the_fifteen_axioms_of_section_4_5() {
    assert_means(
        &drawing(PIZZA, FLAGS),
        "Food Pizza PizzaTopping MeatTopping CheeseTopping MeatyPizza VegetarianPizza CheeseyPizza",
        "SubClassOf(ObjectUnionOf(:Pizza :PizzaTopping) :Food) DisjointClasses(:Pizza :PizzaTopping)
        DisjointClasses(:MeatTopping :CheeseTopping) DisjointClasses(:MeatyPizza :VegetarianPizza)
        ObjectPropertyDomain(:hasIngredient :Food) ObjectPropertyRange(:hasIngredient :Food)
        SubObjectPropertyOf(:hasTopping :hasIngredient) ObjectPropertyRange(:hasTopping :PizzaTopping)
        EquivalentClasses(DataSomeValuesFrom(:calories rdfs:Literal) :Food) DataPropertyRange(:calories xsd:integer)
        FunctionalDataProperty(:calories) InverseFunctionalObjectProperty(:hasTopping)
        SubClassOf(ObjectUnionOf(:MeatTopping :CheeseTopping) :PizzaTopping)
        SubClassOf(ObjectUnionOf(:CheeseyPizza :MeatyPizza :VegetarianPizza) :Pizza)
        EquivalentClasses(ObjectIntersectionOf(:Pizza ObjectComplementOf(ObjectSomeValuesFrom(:hasTopping :MeatTopping))) :VegetarianPizza)",
    );
}

#[test]
fn the_other_operators_are_read() {
    let words = "A:concept B:concept p:role q:role i:individual j:individual
        all=range-restriction=forall p>all B>all A<all few=domain-restriction=(1,3) q>few A<few own=domain-restriction=self p>own B<own
        back=role-inverse p>back q~back chain=role-chain p>chain q>chain chain<p not=complement q>not p<not
        one=enumeration i>one j>one one<B i@A pair=property-assertion i>pair j>pair pair@p key=has-key A>key p>key";
    assert_means(
        &drawing(words, ""),
        "A B",
        "Declaration(NamedIndividual(:i)) Declaration(NamedIndividual(:j)) SubClassOf(:A ObjectAllValuesFrom(ObjectInverseOf(:p) :B))
        SubClassOf(:A ObjectIntersectionOf(ObjectMinCardinality(1 :q) ObjectMaxCardinality(3 :q))) SubClassOf(:B ObjectHasSelf(:p))
        InverseObjectProperties(:q :p) SubObjectPropertyOf(ObjectPropertyChain(:p :q) :p) DisjointObjectProperties(:p :q)
        SubClassOf(ObjectOneOf(:i :j) :B) ClassAssertion(:A :i) ObjectPropertyAssertion(:p :i :j) HasKey(:A (:p) ())",
    );
}

#[test]
fn moving_boxes_and_redrawing_edges_is_no_change() {
    let backwards = PIZZA.split_whitespace().rev().collect::<Vec<_>>().join(" ");
    let [before, after] =
        [PIZZA, &backwards].map(|words| read(drawing(words, FLAGS)).unwrap().graph.content_hash());
    assert_eq!(before, after);
}

#[test]
fn a_diagram_outside_owl_2_names_the_node() {
    for (words, cause) in [
        (
            "p:role q:role n7=complement p>n7 n7<q",
            "the complement node n7 is outside OWL 2: it cannot have this inclusion edge to the role node q",
        ),
        ("p:role A:concept n8=union p>n8 A>n8 n8<A", "the union node n8 is outside OWL 2"),
        (
            "A:concept n9=complement n9>n9 A<n9",
            "the complement node n9 is outside OWL 2: it is an input of itself",
        ),
        ("A:concept A<gone", "gone, is not in its diagram"),
    ] {
        let error = read(drawing(words, "")).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
#[cfg_attr(not(real_data), ignore = "needs the real releases in ../shared/data")]
fn eddys_own_examples_are_read_and_its_two_file_versions_agree() {
    let folder = real_data("graphol");
    let [family, lubm, pizza, v2, v3] =
        ["Family", "LUBM", "Pizza", "MovieOntology_v2", "MovieOntology_v3"]
            .map(|name| Document::open(format!("{folder}/{name}.graphol")).unwrap().graph);
    assert!(
        [family, lubm, pizza]
            .iter()
            .all(|graph| graph.lines().any(|line| line.contains("disjointWith")))
    );
    let diff = diff_with(&v2, &v3, &DiffOptions::default());
    assert!(
        diff.changes().iter().all(|change| change.severity >= Severity::Editorial),
        "{:#?}",
        &summaries(&diff)[..12]
    );
}

#[test]
fn file_version_2_has_its_names_and_values_in_labels() {
    assert_means(
        &std::fs::read_to_string(crate::rig::project("tests/fixtures/syntaxes/pets.graphol"))
            .unwrap(),
        "Pet_Owner",
        r#"Annotation(owl:versionInfo "1.0") EquivalentClasses(:Pet_Owner ObjectMinCardinality(1 :owns))
        InverseFunctionalObjectProperty(:owns) AnnotationAssertion(rdfs:comment :owns "Keeps at home, at a café too.")
        DataPropertyRange(:age DataOneOf("1"^^xsd:integer))"#,
    );
}

#[test]
fn the_facets_and_literals_of_file_version_3_are_read() {
    let literal = |text: &str| {
        format!(
            "<literal><lexicalForm>{text}</lexicalForm><datatype>xsd:integer</datatype></literal>"
        )
    };
    let facet = format!(
        "<facet><constrainingFacet>xsd:minInclusive</constrainingFacet>{}</facet>",
        literal("0")
    );
    let nodes = format!(
        r#"<node id="f" type="facet">{facet}</node><node id="v" type="literal">{}</node></diagram>"#,
        literal("7")
    );
    let drawn = drawing(
        "age:attribute legs:attribute xsd:integer:value-domain d=datatype-restriction o=enumeration \
         a=range-restriction=exists l=range-restriction=exists f>d xsd:integer>d v>o age>a legs>l a<d l<o",
        "",
    );
    let axioms = r#"DataPropertyRange(:age DatatypeRestriction(xsd:integer xsd:minInclusive "0"^^xsd:integer))
        DataPropertyRange(:legs DataOneOf("7"^^xsd:integer))"#;
    assert_means(&drawn.replace("</diagram>", &nodes), "", axioms);
}
