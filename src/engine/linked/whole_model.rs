//! Z3's model as one of ours, so that the evaluator can check a `sat` that Z3 found on its own.

use super::api::raws;
use super::values::Reader;
use crate::budget::Reason;
use crate::engine::{Mode, is_plain_sort};
use crate::model::{Graph, Meaning, Model, Value};
use crate::term::{Int, Op, OrderedMap, OrderedSet, SortId, SortKind, SymbolId, TermId, Terms};

impl Reader<'_> {
    /// A meaning for every symbol of `roots`. It fails where Z3's model has no form of ours, but
    /// leaves such a symbol out of a candidate.
    pub fn whole_model(&mut self, terms: &mut Terms, roots: &[TermId]) -> Result<Model, Reason> {
        let subterms = terms.post_order(roots, |_| true);
        let (mut model, mut symbols) = (Model::default(), OrderedSet::default());
        for &term in &subterms {
            if let Op::App(symbol) = terms.op(term)
                && terms.definition(symbol).is_none()
            {
                symbols.insert(symbol);
            }
        }
        for symbol in symbols {
            let meaning = self.meaning(terms, symbol).map(Meaning::Value);
            if self.translator.sorts.mode != Mode::Matching {
                model.symbols.insert(symbol, meaning?);
            } else if !holds_collections(terms, symbol) {
                model.symbols.extend(meaning.ok().map(|meaning| (symbol, meaning)));
            }
        }
        self.add_unspecified(terms, &subterms, &mut model)?;
        // Only for these does Z3 take the elements that it has met to be all there are.
        if subterms.iter().any(|&term| terms.op(term).binds() || terms.op(term) == Op::ConstArray) {
            let mut sorts: OrderedSet<SortId> = subterms.iter().map(|&t| terms.sort(t)).collect();
            sorts.extend(self.solution.numberings.keys());
            for sort in sorts {
                if let SortKind::Declared(_) = terms.kind(sort) {
                    model.sizes.insert(sort, self.size(terms, sort)?);
                }
            }
        }
        Ok(model)
    }

    fn meaning(&mut self, terms: &mut Terms, symbol: SymbolId) -> Result<Value, Reason> {
        let signature = terms.symbol(symbol);
        let (mut sorts, mut result) = (signature.parameters.clone(), signature.result);
        let arity = sorts.len();
        while let SortKind::Array(index, cell) = terms.kind(result) {
            sorts.push(index);
            result = cell;
        }
        let parameters = sorts.iter().map(|&sort| self.parameter(terms, sort));
        let parameters = parameters.collect::<Result<Vec<_>, _>>()?;
        let constants: Vec<_> = parameters.iter().map(|each| each.constant.clone()).collect();
        let function = self.translator.function(terms, symbol)?;
        let mut applied = self.z3.apply(function, &raws(&constants[..arity]))?;
        if arity == 0 {
            applied = self.solution.evaluate(applied.raw)?;
            if let Ok(value) = self.decode(terms, &applied, terms.symbol(symbol).result) {
                return Ok(value);
            }
        } else if !self.solution.interprets(function) {
            // Evaluating it anywhere gives it one value everywhere.
            let anywhere =
                sorts[..arity].iter().map(|&sort| Ok(self.parameter(terms, sort)?.constant));
            let anywhere = anywhere.collect::<Result<Vec<_>, Reason>>()?;
            self.solution.evaluate(self.z3.apply(function, &raws(&anywhere))?.raw)?;
        }
        for index in &constants[arity..] {
            applied = make!(self.z3, Z3_mk_select(applied.raw, index.raw))?;
        }
        let body = self.solution.reduce(applied.raw, false)?;
        match self.tabulate(terms, body.clone(), &parameters, result, Vec::new()) {
            Err(_) if !parameters.is_empty() => {
                self.lambda(terms, &body, &parameters).map(Value::Lambda)
            }
            table => table,
        }
    }

    /// Division by zero and fields of another constructor, where the formula has them on closed terms.
    fn add_unspecified(
        &mut self,
        terms: &Terms,
        subterms: &[TermId],
        model: &mut Model,
    ) -> Result<(), Reason> {
        let mut tables: OrderedMap<(Op, SortId), OrderedMap<Value, Value>> = OrderedMap::default();
        for &term in subterms.iter().filter(|&&term| terms.is_closed(term)) {
            let (op, args) = (terms.op(term), terms.args(term));
            if !matches!(op, Op::Div | Op::Mod | Op::RealDiv | Op::Field(..)) {
                continue;
            }
            let Ok(values) = self.values(terms, &[args[0], args[args.len() - 1], term]) else {
                continue;
            };
            let is_open = match (op, &values[1]) {
                (Op::Field(expected, _), Value::Data(found, _)) => expected != *found,
                (_, Value::Int(divisor)) => divisor.is_zero(),
                (_, Value::Real(divisor)) => divisor.is_zero(),
                _ => false,
            };
            if is_open {
                let table = tables.entry((op, terms.sort(args[0]))).or_default();
                table.insert(values[0].clone(), values[2].clone());
            }
        }
        for (key, mut table) in tables {
            table.sort_keys();
            let (default, points) = (table[0].clone(), table.into_iter().collect());
            let graph = Graph { default, runs: Vec::new(), points };
            model.unspecified.insert(key, Value::Graph(graph.into()));
        }
        Ok(())
    }

    fn size(&mut self, terms: &Terms, sort: SortId) -> Result<Int, Reason> {
        for element in self.solution.universe(self.translator.sorts.get(terms, sort)?)? {
            self.decode(terms, &element, sort)?;
        }
        Ok(match self.solution.numbering(sort).pairs().map(|(value, _)| value).max() {
            Some(Value::Int(highest)) => highest + 1,
            _ => Int::ONE,
        })
    }
}

/// To Z3 these are opaque, so their values in its model say nothing.
fn holds_collections(terms: &Terms, symbol: SymbolId) -> bool {
    let signature = terms.symbol(symbol);
    !signature.parameters.iter().chain([&signature.result]).all(|&sort| is_plain_sort(terms, sort))
}
