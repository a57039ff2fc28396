//! The options of Z3 and cvc5. Clients set them without asking and stop at `unsupported`, so all are
//! accepted. Z3's reach the engine, which takes those that it knows; cvc5's have no effect.

/// Z3's modules, present and past.
const Z3_MODULES: &str = "ackermannization algebraic combined_solver factor fixedpoint fp interp lp \
    model model_evaluator nlsat nnf opt parallel parser pi pp rcf rewriter sat sls smt solver tactic \
    tptp";

/// Those outside any module, present and past.
const Z3_OPTIONS: &str = "auto_config ctrl_c debug_ref_count dot_proof_file dump_models encoding \
    error_behavior expand_definitions int_real_coercions memory_high_watermark \
    memory_high_watermark_mb memory_max_alloc_count memory_max_size model_compress model_validate \
    numeral_as_real print_warning proof smtlib2_compliant stats suppress_platform_verbose trace \
    trace_file_name type_check verbose warning well_sorted_check";

/// Names from before Z3 had modules, and how the names of some families began.
const Z3_RENAMED: &[(&str, &str)] = &[
    ("arith_", "smt.arith."),
    ("bv_", "smt.bv."),
    ("case_split", "smt.case_split"),
    ("delay_units", "smt.delay_units"),
    ("ematching", "smt.ematching"),
    ("macro_finder", "smt.macro_finder"),
    ("mbqi_", "smt.mbqi."),
    ("mbqi", "smt.mbqi"),
    ("nl_arith", "smt.arith.nl"),
    ("nnf_", "nnf."),
    ("phase_selection", "smt.phase_selection"),
    ("pi_", "pi."),
    ("pp_", "pp."),
    ("pull_nested_quantifiers", "smt.pull_nested_quantifiers"),
    ("qi_", "smt.qi."),
    ("relevancy", "smt.relevancy"),
    ("restart_", "smt.restart_"),
];

/// How the options of cvc5 begin, but for those that we act on.
const CVC5: &str = "ackermann arith- arrays- bitblast bool-to-bv bv- cbqi cegqi check-models \
    check-unsat-cores condense-function-values dag-thresh decision dt- e-matching enum-inst \
    ext-rew finite-model-find fmf- fp-exp full-saturate-quant inst- interactive ite-simp \
    macros-quant mbqi minimal-unsat-cores miniscope-quant model multi-trigger- nl- pre-skolem-quant \
    prenex-quant print-cores-full produce-difficulty quant- quiet relational-triggers \
    relevant-triggers repeat-simp sat-random-seed sets-ex simplification solve-bv-as-int \
    solve-int-as-bv static-learning stats strict-parsing strings- sygus-inst term-db-mode \
    trigger-sel type-checking uf- unconstrained-simp user-pat wf-checking";

/// Z3 ignores case, and takes `-` for `_`.
pub fn normalised(keyword: &str) -> String {
    keyword.trim_start_matches(':').to_ascii_lowercase().replace('-', "_")
}

/// The name that Z3 has today for an option, if it is one of Z3's.
pub fn of_z3(keyword: &str) -> Option<String> {
    let name = normalised(keyword);
    let is_in = |list: &str, word: &str| list.split(' ').any(|known| known == word);
    let module = name.split_once('.').map(|(module, _)| module);
    if is_in(Z3_OPTIONS, &name) || module.is_some_and(|module| is_in(Z3_MODULES, module)) {
        return Some(name);
    }
    let renamed = |&(old, new): &(&str, &str)| Some(format!("{new}{}", name.strip_prefix(old)?));
    Z3_RENAMED.iter().find_map(renamed)
}

pub fn is_of_cvc5(keyword: &str) -> bool {
    let name = keyword.trim_start_matches(':');
    CVC5.split(' ').any(|start| name.starts_with(start))
}
