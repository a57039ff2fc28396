//! Our operators on bit-vectors as Z3's.

use z3_sys::Z3_ast;

use super::api::{Ast, Z3};
use crate::budget::Reason;
use crate::engine::failure;
use crate::term::BvOp;

pub fn bit_vector(z3: Z3, op: BvOp, args: &[Z3_ast]) -> Result<Ast, Reason> {
    match (op, args) {
        (BvOp::Extract(high, low), &[a]) => make!(z3, Z3_mk_extract(high, low, a)),
        (BvOp::Repeat(times), &[a]) => make!(z3, Z3_mk_repeat(times, a)),
        (BvOp::ZeroExtend(bits), &[a]) => make!(z3, Z3_mk_zero_ext(bits, a)),
        (BvOp::SignExtend(bits), &[a]) => make!(z3, Z3_mk_sign_ext(bits, a)),
        (BvOp::RotateLeft(bits), &[a]) => make!(z3, Z3_mk_rotate_left(bits, a)),
        (BvOp::RotateRight(bits), &[a]) => make!(z3, Z3_mk_rotate_right(bits, a)),
        (BvOp::Not, &[a]) => make!(z3, Z3_mk_bvnot(a)),
        (BvOp::Neg, &[a]) => make!(z3, Z3_mk_bvneg(a)),
        (BvOp::ToNat, &[a]) => make!(z3, Z3_mk_bv2int(a, false)),
        (BvOp::FromInt(width), &[a]) => make!(z3, Z3_mk_int2bv(width, a)),
        (BvOp::Concat, &[a, b]) => make!(z3, Z3_mk_concat(a, b)),
        (BvOp::And, &[a, b]) => make!(z3, Z3_mk_bvand(a, b)),
        (BvOp::Or, &[a, b]) => make!(z3, Z3_mk_bvor(a, b)),
        (BvOp::Xor, &[a, b]) => make!(z3, Z3_mk_bvxor(a, b)),
        (BvOp::Add, &[a, b]) => make!(z3, Z3_mk_bvadd(a, b)),
        (BvOp::Sub, &[a, b]) => make!(z3, Z3_mk_bvsub(a, b)),
        (BvOp::Mul, &[a, b]) => make!(z3, Z3_mk_bvmul(a, b)),
        (BvOp::Udiv, &[a, b]) => make!(z3, Z3_mk_bvudiv(a, b)),
        (BvOp::Urem, &[a, b]) => make!(z3, Z3_mk_bvurem(a, b)),
        (BvOp::Sdiv, &[a, b]) => make!(z3, Z3_mk_bvsdiv(a, b)),
        (BvOp::Srem, &[a, b]) => make!(z3, Z3_mk_bvsrem(a, b)),
        (BvOp::Smod, &[a, b]) => make!(z3, Z3_mk_bvsmod(a, b)),
        (BvOp::Shl, &[a, b]) => make!(z3, Z3_mk_bvshl(a, b)),
        (BvOp::Lshr, &[a, b]) => make!(z3, Z3_mk_bvlshr(a, b)),
        (BvOp::Ashr, &[a, b]) => make!(z3, Z3_mk_bvashr(a, b)),
        (BvOp::Ule, &[a, b]) => make!(z3, Z3_mk_bvule(a, b)),
        (BvOp::Ult, &[a, b]) => make!(z3, Z3_mk_bvult(a, b)),
        (BvOp::Sle, &[a, b]) => make!(z3, Z3_mk_bvsle(a, b)),
        (BvOp::Slt, &[a, b]) => make!(z3, Z3_mk_bvslt(a, b)),
        _ => Err(failure(format!("the operator {op:?} has the wrong number of arguments"))),
    }
}
