//! The text of the laws, as closed formulas with parameters.

use std::collections::BTreeSet;
use std::fs;

use crate::sexp::Sexp;

/// A law that uses the first prefix or sort is one law for each of the others.
const FAMILIES: [[(&str, &str); 3]; 2] = [
    [("any.", "(Any "), ("set.", "(Set "), ("bag.", "(Bag ")],
    [("row.", "(Row "), ("vec.", "(Vec "), ("seq.", "(Seq ")],
];

#[derive(Clone)]
pub struct Law {
    pub name: String,
    /// Pairs of a name and a sort.
    pub parameters: Sexp,
    pub formula: Sexp,
}

/// A choice of a sort for each sort parameter.
pub struct Sorts(Vec<(String, Sexp)>);

impl Sorts {
    pub fn apply(&self, term: &Sexp) -> Sexp {
        term.map_atoms(&mut |name| Some(self.0.iter().find(|pair| pair.0 == name)?.1.clone()))
    }

    pub fn chosen(&self) -> impl Iterator<Item = &Sexp> {
        self.0.iter().map(|pair| &pair.1)
    }
}

/// The text of every file of `laws/`.
pub fn library() -> String {
    let folder = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/laws")).unwrap();
    let files: BTreeSet<_> = folder.map(|entry| entry.unwrap().path()).collect();
    let files = files.iter().filter(|file| file.extension().is_some_and(|end| end == "smt2"));
    files.map(|file| fs::read_to_string(file).unwrap() + "\n").collect()
}

fn variants(definition: &Sexp) -> Vec<Sexp> {
    let mut texts = vec![definition.to_string()];
    for [(prefix, sort), members @ ..] in FAMILIES {
        if texts[0].contains(prefix) || texts[0].contains(sort) {
            let each =
                |text: &String| members.map(|own| text.replace(prefix, own.0).replace(sort, own.1));
            texts = texts.iter().flat_map(each).collect();
        }
    }
    texts.iter().map(|text| Sexp::read(text)).collect()
}

impl Law {
    /// Each variant is a law of its own, under the same name.
    pub fn read_all(text: &str) -> Vec<Law> {
        Sexp::read_all(text).iter().flat_map(variants).map(|variant| Law::read(&variant)).collect()
    }

    fn read(definition: &Sexp) -> Law {
        let (form, [name, parameters, parts @ ..]) = definition.parts() else {
            panic!("not a law: {definition}")
        };
        let formula = match (form, parts) {
            ("define-law", [formula]) | ("define-property", [_, formula]) => formula.clone(),
            ("define-operator" | "define-rewrite", [_, _]) => Sexp::call("=", parts.to_vec()),
            _ => panic!("not a law: {definition}"),
        };
        Law { name: name.name().to_owned(), parameters: parameters.clone(), formula }
    }

    /// `(Tuple)`, `Bool` and `Color` have one, two and three elements, and `U` is declared and infinite.
    pub fn instances(&self) -> Vec<Sorts> {
        let letters = ('A'..='Z').map(String::from);
        let mut choices = vec![Vec::new()];
        for letter in letters.filter(|l| self.parameters.mentions(l) || self.formula.mentions(l)) {
            let sorts = Sexp::read_all(match &*letter {
                "N" => "Int Real",
                "I" => "Int U",
                // To say that a relation is transitive takes thousands of triples of integers.
                _ if ["rel.tclosure", "forall"].iter().all(|own| self.formula.mentions(own)) => {
                    "Bool Color (Tuple)"
                }
                _ => "Bool Int (Tuple)",
            });
            let pairs = sorts.into_iter().map(|sort| [(letter.clone(), sort)]);
            let longer = |pair: [_; 1]| choices.iter().map(move |old| [&old[..], &pair].concat());
            choices = pairs.flat_map(longer).collect();
        }
        choices.into_iter().map(Sorts).collect()
    }
}
