//! Engines are tested on transcripts: SMT-LIB in which each question carries its expected answer.
//!
//! - `(check VERDICT ASSUMPTION...)`
//! - `(core ASSUMPTION...)`
//! - `(values (TERM "value")...)`
//! - `(model (SYMBOL "value")...)`

mod contract;
mod limits;
#[cfg(unix)]
mod mocks;
mod models;

use super::{Engine, Engines, Mode, Verdict};
use crate::budget::Budget;
use crate::model::{Fill, Meaning, Value};
use crate::smtlib::{Binding, Names, Reader, Sexp, term_text};
use crate::term::{TermId, Terms};

struct Bench {
    terms: Terms,
    names: Names,
    engines: Engines,
}

impl Bench {
    /// An empty command is the linked Z3.
    fn new(command: &[&str]) -> Bench {
        let command = command.iter().map(|&word| word.to_owned()).collect::<Vec<_>>();
        let command = Some(command).filter(|words| !words.is_empty());
        let engines = Engines { command, ..Engines::default() };
        Bench { terms: Terms::default(), names: Names::default(), engines }
    }

    fn read(&mut self, sexps: &[Sexp]) -> Vec<TermId> {
        let read =
            |&sexp| self.names.elaborate(&mut self.terms, |reader| reader.term(sexp)).unwrap();
        sexps.iter().map(read).collect()
    }

    /// Plays a transcript on a new engine, and returns the engine.
    fn play(&mut self, mode: Mode, transcript: &str) -> Box<dyn Engine> {
        let mut engine = self.engines.open(mode).unwrap();
        self.go_on(&mut *engine, transcript);
        engine
    }

    fn go_on(&mut self, engine: &mut dyn Engine, transcript: &str) {
        let mut reader = Reader::new(transcript.as_bytes());
        while let Some(command) = reader.read().unwrap() {
            self.step(engine, command.root());
        }
    }

    fn step(&mut self, engine: &mut dyn Engine, command: Sexp) {
        let (members, text) = (command.members(), command.text());
        let (head, rest) = (members[0].text(), &members[1..]);
        let column = |n| rest.iter().map(|pair| pair.members()[n]).collect::<Vec<_>>();
        let expected = || column(1).iter().map(|text| text.string().unwrap()).collect::<Vec<_>>();
        match head {
            "push" => engine.push().unwrap(),
            "pop" => engine.pop().unwrap(),
            "assert" => {
                let formula = self.read(rest)[0];
                engine.assert(&self.terms, formula).unwrap();
            }
            "check" => {
                let assumptions = self.read(&rest[1..]);
                let verdict = engine.check(&self.terms, &assumptions, None, &Budget::default());
                let stated = if rest[0].is("sat") { Verdict::Sat } else { Verdict::Unsat };
                assert_eq!(verdict, Ok(stated), "{text}");
            }
            "core" => assert_eq!(engine.core(&self.terms).unwrap(), self.read(rest), "{text}"),
            "values" => {
                let asked = self.read(&column(0));
                let values = engine.values(&self.terms, &asked).expect(text);
                let shown: Vec<_> = values.iter().map(|value| self.show(value)).collect();
                assert_eq!(shown, expected(), "{text}");
            }
            "model" => {
                let model = engine.model(&mut self.terms).unwrap().expect(text);
                let meaning = |name: &Sexp| match self.names.meanings(name.text()).next() {
                    Some(Binding::Declared(symbol)) => match &model.symbols[&symbol] {
                        Meaning::Value(value) => self.show(value),
                        Meaning::Term(term) => term_text(&self.terms, *term),
                    },
                    _ => panic!("{text}"),
                };
                assert_eq!(column(0).iter().map(meaning).collect::<Vec<_>>(), expected(), "{text}");
            }
            _ => self.declare(head, rest),
        }
    }

    fn declare(&mut self, head: &str, rest: &[Sexp]) {
        let declared = self.names.elaborate(&mut self.terms, |reader| match (head, rest) {
            ("declare-sort", [name, _]) => reader.declare_sort(name.text(), 0).map(drop),
            ("declare-datatypes", &[heads, bodies]) => reader.declare_datatypes(heads, bodies),
            ("declare-fun", &[name, parameters, result]) => {
                let parameters = parameters.members().into_iter().map(|sort| reader.sort(sort));
                let parameters = parameters.collect::<Result<Vec<_>, _>>()?;
                let result = reader.sort(result)?;
                reader.declare(name.text(), &parameters, result).map(drop)
            }
            ("declare-consts", [names @ .., sort]) => {
                let sort = reader.sort(*sort)?;
                names.iter().try_for_each(|name| reader.declare(name.text(), &[], sort).map(drop))
            }
            _ => panic!("no command {head}"),
        });
        declared.unwrap();
    }

    fn show(&self, value: &Value) -> String {
        match value {
            Value::Bool(truth) => truth.to_string(),
            Value::Int(number) => number.to_string(),
            Value::Real(number) => number.to_string(),
            Value::Text(text) => format!("'{text}'"),
            Value::Lambda(term) => term_text(&self.terms, *term),
            Value::Data(number, fields) => {
                let fields: Vec<_> = fields.iter().map(|field| self.show(field)).collect();
                format!("c{number}({})", fields.join(" "))
            }
            Value::Graph(graph) => {
                let mut text = format!("[{}", self.show(&graph.default));
                for (start, fill) in &graph.runs {
                    let Fill::Same(cell) = fill else { panic!("{fill:?}") };
                    text += &format!(" {start}..:{}", self.show(cell));
                }
                for (key, cell) in &graph.points {
                    text += &format!(" {}:{}", self.show(key), self.show(cell));
                }
                text + "]"
            }
            _ => panic!("no engine gives {value:?}"),
        }
    }
}
