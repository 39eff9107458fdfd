//! Changes to a formula that only a series allows.

use num_traits::ToPrimitive;

use crate::expr::syntax::{Condition, Expr, Function, Kind, OfSeries, Operator, SERIES_VARIABLE, System};

/// Whether [`rewrite`] may change anything in this node.
pub fn is_rewritten(node: &Expr) -> bool {
    matches!(node.kind, Kind::Range(_) | Kind::Call(Function::Compose, _)) || is_power_of_e(node)
}

pub fn is_power_of_e(node: &Expr) -> bool {
    matches!(&node.kind, Kind::Power(pair) if !pair[1].is_constant && matches!(&pair[0].kind, Kind::Variable(name) if name == "e"))
}

/// `others` are the variables that the series is not in.
pub fn rewrite(expr: &mut Expr, others: &[String]) {
    expr.operands_mut().into_iter().for_each(|operand| rewrite(operand, others));
    if let Kind::Call(Function::Compose, pair) = &mut expr.kind
        && matches!(&pair[1].kind, Kind::Variable(name) if !others.contains(name))
    {
        *expr = pair.swap_remove(0);
        return;
    }
    if let (true, Kind::Power(pair)) = (is_power_of_e(expr), &expr.kind) {
        expr.kind = Kind::Call(Function::Series(OfSeries::Exp), vec![pair[1].clone()]);
    }
    hoist_factors(expr);
}

/// Whether any part of a rewritten formula means the variable of the series without naming it.
pub fn singles_out_variable(expr: &Expr) -> bool {
    match &expr.kind {
        // A function of the table is a series of its own, at some argument.
        Kind::Call(Function::Compose, pair)
            if !pair[0].has_unknown() && pair[0].variables().all(|(name, _)| name == SERIES_VARIABLE) =>
        {
            singles_out_variable(&pair[1])
        }
        Kind::Call(function, _) if function.is_operator() => true,
        Kind::Variable(name) => name == SERIES_VARIABLE,
        Kind::Solution(system) if !system.conditions.is_empty() => true,
        Kind::List(..) | Kind::Order(_) | Kind::Sequence(_) => true,
        _ => !expr.is_constant && expr.operands().into_iter().any(singles_out_variable),
    }
}

/// Takes out of a sum the factors that its index does not change, so that they are expanded once.
fn hoist_factors(expr: &mut Expr) {
    let Kind::Range(range) = &mut expr.kind else { return };
    let (false, Kind::Product(factors)) = (range.is_product || range.is_continued, &mut range.body.kind)
    else {
        return;
    };
    if factors.iter().any(|(operator, _)| operator.rounds())
        || !factors.iter().any(|(_, factor)| factor.uses_index(&range.index))
    {
        return;
    }
    let is_fixed =
        |(_, factor): &mut (Operator, Expr)| !factor.is_constant && !factor.uses_index(&range.index);
    let mut outside = Vec::from_iter(factors.extract_if(.., is_fixed));
    if !outside.is_empty() {
        range.body.classify();
        let offset = expr.offset;
        outside.insert(
            0,
            (Operator::Times, Expr::new(offset, std::mem::replace(&mut expr.kind, Kind::Unknown(0)))),
        );
        *expr = Expr::product(offset, outside);
    }
}

/// The formula with each `revert(f)` that allows it as the solution of f(A) = x, if there is any.
pub fn with_reversions_solved(tree: &Expr) -> Option<Expr> {
    fn is_solvable(node: &Expr) -> bool {
        let is_pointwise = |(_, node): (usize, &Expr)| match &node.kind {
            Kind::Call(function, _) => !function.is_operator(),
            kind => !matches!(
                kind,
                Kind::List(..)
                    | Kind::Order(_)
                    | Kind::Range(_)
                    | Kind::Index(_)
                    | Kind::Unknown(_)
                    | Kind::Solution(_)
            ),
        };
        matches!(&node.kind, Kind::Call(Function::Series(OfSeries::Revert), f) if f[0].nodes().all(is_pointwise))
    }
    fn at_unknown(node: &mut Expr) {
        if matches!(node.kind, Kind::Variable(_)) {
            node.kind = Kind::Unknown(0);
        }
        node.operands_mut().into_iter().for_each(at_unknown);
    }
    fn solve(node: &mut Expr) {
        if !is_solvable(node) {
            return node.operands_mut().into_iter().for_each(solve);
        }
        let mut f = node.operands()[0].clone();
        let offset = node.offset;
        at_unknown(&mut f);
        let minus_x = Kind::Negation(Expr::new(offset, Kind::Variable(SERIES_VARIABLE.into())).into());
        let rows = vec![Expr::new(offset, Kind::Sum(vec![f, Expr::new(offset, minus_x)]))];
        let conditions = vec![Condition { unknown: 0, order: 0, value: Expr::integer(offset, 0.into()) }];
        let body = Expr::new(offset, Kind::Unknown(0));
        node.kind =
            Kind::Solution(System { names: vec!["the reversion".into()], rows, conditions, body }.into());
    }
    let mut tree = tree.nodes().any(|(_, node)| is_solvable(node)).then(|| tree.clone())?;
    solve(&mut tree);
    Some(tree)
}

/// Divides `expr` by the power of the variable `name` that its sums, products and powers show, and returns its exponent.
pub fn without_factor(expr: &mut Expr, name: &str) -> i64 {
    let offset = expr.offset;
    let exponent = match &mut expr.kind {
        Kind::Variable(own) if own == name => {
            *expr = Expr::integer(offset, 1.into());
            1
        }
        Kind::Negation(inner) => without_factor(inner, name),
        Kind::Solution(system) => without_factor(&mut system.body, name),
        Kind::Power(pair) => {
            literal(&pair[1]).map_or(0, |count| without_factor(&mut pair[0], name).saturating_mul(count))
        }
        Kind::Product(factors) if factors.iter().all(|(operator, _)| !operator.rounds()) => {
            let signed = |(operator, factor): &mut (Operator, Expr)| {
                without_factor(factor, name).saturating_mul(if operator.divides() { -1 } else { 1 })
            };
            factors.iter_mut().map(signed).fold(0, i64::saturating_add)
        }
        Kind::Sum(terms) => {
            let mut reduced = std::mem::take(terms);
            let exponents = Vec::from_iter(reduced.iter_mut().map(|term| without_factor(term, name)));
            let least = exponents.iter().copied().min().unwrap_or(0);
            for (term, exponent) in reduced.into_iter().zip(exponents) {
                let power = [
                    Expr::new(offset, Kind::Variable(name.into())),
                    Expr::integer(offset, (i128::from(exponent) - i128::from(least)).into()),
                ];
                let power = (exponent > least)
                    .then(|| (Operator::Times, Expr::new(offset, Kind::Power(Box::new(power)))));
                terms.push(Expr::product(
                    term.offset,
                    [(Operator::Times, term)].into_iter().chain(power).collect(),
                ));
            }
            least
        }
        _ => 0,
    };
    expr.classify();
    exponent
}

fn literal(expr: &Expr) -> Option<i64> {
    match &expr.kind {
        Kind::Number(value) if value.is_integer() => value.numer().to_i64(),
        Kind::Negation(inner) => literal(inner)?.checked_neg(),
        _ => None,
    }
}
