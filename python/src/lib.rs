//! A `Solver` for Python, driven by SMT-LIB text. Terms and values are shaped on the Python side.

use std::sync::{Mutex, MutexGuard};
use std::time::Duration;

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyException;
use pyo3::prelude::*;
use satchel_smt::{Answer, Canceller, Error, Integer, Optimum, Solver, Term, Value};

/// How often a check lets Python handle its signals.
const TICK: Duration = Duration::from_millis(20);
const STACK_BYTES: usize = 8 << 20;

pyo3::create_exception!(satchel, SatchelError, PyException, "The solver has refused a request.");

/// Without a position, which would point into text that the caller has never seen.
fn refusal(error: Error) -> PyErr {
    SatchelError::new_err(match error.hint() {
        Some(hint) => format!("{} ({hint})", error.message()),
        None => error.message().to_owned(),
    })
}

#[pyclass(frozen)]
struct Native {
    solver: Mutex<Solver>,
    canceller: Canceller,
}

impl Native {
    fn solver(&self) -> PyResult<MutexGuard<'_, Solver>> {
        self.solver.try_lock().map_err(|_| SatchelError::new_err("the solver is in use"))
    }

    /// Works on another thread, while this one lets Python's threads and signal handlers run.
    fn interruptible<R: Send>(
        &self,
        py: Python,
        work: impl FnOnce(&mut Solver) -> R + Send,
    ) -> PyResult<R> {
        let mut guard = self.solver()?;
        let (solver, waiter, result) = (&mut *guard, std::thread::current(), Mutex::new(None));
        let mut signalled = Ok(());
        std::thread::scope(|scope| -> PyResult<()> {
            let worker =
                std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, || {
                    let done = work(solver);
                    _ = result.lock().map(|mut slot| slot.replace(done));
                    waiter.unpark();
                })?;
            while result.lock().is_ok_and(|slot| slot.is_none()) && !worker.is_finished() {
                py.detach(|| std::thread::park_timeout(TICK));
                if signalled.is_ok() {
                    signalled = py.check_signals();
                }
                if signalled.is_err() {
                    self.interrupt();
                }
            }
            Ok(())
        })?;
        let result = result.into_inner().ok().flatten();
        signalled.and(result.ok_or_else(|| SatchelError::new_err("the solver has failed")))
    }
}

#[pymethods]
impl Native {
    #[new]
    fn new() -> Native {
        let solver = Solver::new();
        Native { canceller: solver.canceller(), solver: Mutex::new(solver) }
    }

    /// For commands that take no time to speak of.
    fn execute(&self, commands: &str) -> PyResult<String> {
        self.solver()?.run(commands).map_err(refusal)
    }

    /// The answer, and the reason for `unknown`.
    fn check(&self, py: Python, assumptions: Vec<String>) -> PyResult<(String, String)> {
        let answer = self.interruptible(py, |solver| {
            terms(solver, &assumptions).and_then(|terms| solver.check_assuming(&terms))
        })?;
        answer.map(with_reason).map_err(refusal)
    }

    fn check_clauses(&self, py: Python) -> PyResult<(String, String)> {
        self.interruptible(py, Solver::check_clauses).map(with_reason)
    }

    /// Each is a predicate, its parameters and some facts.
    fn invariants(&self, py: Python) -> PyResult<Py<PyAny>> {
        let found = self.solver()?.invariants().map_err(refusal)?.into_iter();
        Vec::from_iter(found.map(|own| (own.predicate, own.parameters, own.facts))).into_py_any(py)
    }

    fn trace(&self, py: Python) -> PyResult<Vec<(String, Vec<Py<PyAny>>)>> {
        let states = self.solver()?.trace().map_err(refusal)?.into_iter();
        states.map(|own| Ok((own.predicate, all_tagged(py, &own.arguments)?))).collect()
    }

    /// For each, a lower and an upper bound, or `None` if it is unbounded.
    fn objectives(&self, py: Python) -> PyResult<Vec<Py<PyAny>>> {
        let bound = |value: Option<&Value>| value.map(|value| tagged(py, value)).transpose();
        let bounds = |optimum: &Optimum| match optimum {
            Optimum::Exactly(value) => (tagged(py, value)?, tagged(py, value)?).into_py_any(py),
            Optimum::Between(lo, hi) => (bound(lo.as_ref())?, bound(hi.as_ref())?).into_py_any(py),
            Optimum::Unbounded => Ok(py.None()),
        };
        self.solver()?.objectives().map_err(refusal)?.iter().map(bounds).collect()
    }

    fn proof(&self, py: Python) -> PyResult<String> {
        self.interruptible(py, Solver::proof)?.map_err(refusal)
    }

    fn check_proof(
        &self,
        py: Python,
        proof: &str,
        assumptions: Vec<String>,
    ) -> PyResult<Vec<String>> {
        let holes = self.interruptible(py, |solver| {
            terms(solver, &assumptions).and_then(|terms| solver.check_proof(proof, &terms))
        })?;
        holes.map_err(refusal)
    }

    fn statistics(&self) -> PyResult<Vec<(&'static str, u64)>> {
        Ok(self.solver()?.statistics())
    }

    fn sort_of(&self, term: &str) -> PyResult<String> {
        let mut solver = self.solver()?;
        solver.term(term).and_then(|term| solver.sort_text(term)).map_err(refusal)
    }

    fn set_certify(&self, certify: bool) -> PyResult<()> {
        self.solver().map(|mut solver| solver.set_certify(certify))
    }

    fn interrupt(&self) {
        // Or else the request would wait for the next check.
        if self.canceller.is_checking() {
            self.canceller.cancel();
        }
    }

    fn unsat_assumptions(&self) -> PyResult<Vec<usize>> {
        self.solver()?.unsat_assumptions().map_err(refusal)
    }

    fn value(&self, py: Python, term: &str) -> PyResult<Py<PyAny>> {
        let mut solver = self.solver()?;
        let value = solver.term(term).and_then(|term| solver.value(term));
        tagged(py, &value.map_err(refusal)?)
    }

    fn describe_model(&self) -> PyResult<String> {
        self.solver()?.describe_model().map_err(refusal)
    }

    fn set_timeout(&self, milliseconds: Option<u64>) -> PyResult<()> {
        self.solver().map(|mut solver| solver.set_timeout(milliseconds.map(Duration::from_millis)))
    }

    fn set_resource_limit(&self, units: Option<u64>) -> PyResult<()> {
        self.solver().map(|mut solver| solver.set_resource_limit(units))
    }

    fn set_seed(&self, seed: u32) -> PyResult<()> {
        self.solver().map(|mut solver| solver.set_seed(seed))
    }

    fn set_threads(&self, threads: usize) -> PyResult<()> {
        self.solver().map(|mut solver| solver.set_threads(threads))
    }

    fn set_memory_limit(&self, bytes: Option<u64>) -> PyResult<()> {
        self.solver().map(|mut solver| solver.set_memory_limit(bytes))
    }

    fn set_small_models(&self, prefer: bool) -> PyResult<()> {
        self.solver().map(|mut solver| solver.set_small_models(prefer))
    }
}

fn terms(solver: &mut Solver, texts: &[String]) -> Result<Vec<Term>, Error> {
    texts.iter().map(|text| solver.term(text)).collect()
}

fn with_reason(answer: Answer) -> (String, String) {
    match answer {
        Answer::Unknown(reason) => ("unknown".to_owned(), reason.to_string()),
        answer => (answer.to_string(), String::new()),
    }
}

fn all_tagged<'a>(
    py: Python,
    values: impl IntoIterator<Item = &'a Value>,
) -> PyResult<Vec<Py<PyAny>>> {
    values.into_iter().map(|value| tagged(py, value)).collect()
}

/// A pair of the value's kind and its content. Integers come as decimal text, since they have any size.
fn tagged(py: Python, value: &Value) -> PyResult<Py<PyAny>> {
    match value {
        Value::Bool(truth) => ("plain", *truth).into_py_any(py),
        Value::String(text) => ("plain", text).into_py_any(py),
        Value::Int(number) | Value::BitVec(number) => {
            ("integer", number.to_string()).into_py_any(py)
        }
        Value::Element(number) => ("element", number.to_string()).into_py_any(py),
        Value::Real(above, below) => {
            ("real", [above, below].map(Integer::to_string)).into_py_any(py)
        }
        Value::Data(name, fields) => ("data", (name, all_tagged(py, fields)?)).into_py_any(py),
        Value::Set(elements) => ("set", all_tagged(py, elements)?).into_py_any(py),
        Value::Sequence(cells) => ("sequence", all_tagged(py, cells)?).into_py_any(py),
        Value::Bag(counts) => {
            let numbers: Vec<String> = counts.values().map(Integer::to_string).collect();
            ("bag", (all_tagged(py, counts.keys())?, numbers)).into_py_any(py)
        }
        Value::Array { cells, default } => {
            let parts = (
                all_tagged(py, cells.keys())?,
                all_tagged(py, cells.values())?,
                tagged(py, default)?,
            );
            ("array", parts).into_py_any(py)
        }
        Value::Symbolic(text) => ("huge", text).into_py_any(py),
        _ => Err(SatchelError::new_err("values of this sort have no form in Python")),
    }
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_class::<Native>()?;
    module.add("SatchelError", module.py().get_type::<SatchelError>())?;
    module.add("__version__", env!("CARGO_PKG_VERSION"))
}
