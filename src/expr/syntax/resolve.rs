//! Gives each name its meaning: a function of the table, a definition in the text, or the unknown of an equation.
//!
//! A definition that does not lead back to itself is written out wherever it is used. The others, and the
//! equations that define nothing, make up one system, which the first clause is evaluated under.

use super::clauses::{
    Clauses, Definition, MOST_CLAUSES, at_zero, difference, is_capital, is_identity, is_zero, names,
    plain_names, refuse_too_many,
};
use super::functions::{
    AGM, Function, Meaning, OfNumbers, OfSeries, is_hypergeometric, meanings, sigma_power,
};
use super::parser::{Clause, LIST, MAX_DEPTH, parse};
use super::rules::{Rules, single_term};
use super::substitute::{MOST_NODES, relocate, substitute};
use super::tree::{
    Application, Condition, Expr, Fraction, Kind, SERIES_VARIABLE, Statement, System, TERM_INDEX, VARIABLES,
    is_among,
};
use crate::expr::error::{Error, ErrorKind, Result};

/// What the words around a formula say of it.
#[derive(Default)]
pub struct Remarks {
    /// The function whose terms are wanted.
    pub subject: Option<String>,
    /// Short names for functions of the table.
    pub aliases: Vec<(String, &'static str)>,
    /// The terms are those of the powers of this power of this variable.
    pub powers_of: Option<(String, Fraction)>,
    /// The offset of each `=` after which first terms are displayed, and not a whole series.
    pub displays: Vec<usize>,
    /// Whether a label calls it a generating function.
    pub is_labelled: bool,
}

pub struct Resolver<'r> {
    pub rules: Rules,
    /// Whether the names that are being looked up stand in the rule of a sequence.
    pub is_in_rule: bool,
    /// The variables that each unknown of several was first written with.
    signatures: Vec<(usize, Vec<String>)>,
    definitions: Vec<Definition>,
    unknowns: Vec<String>,
    remarks: &'r Remarks,
    /// How many nodes have been written out.
    nodes: usize,
}

fn call(offset: usize, function: Function, arguments: Vec<Expr>) -> Expr {
    Expr::new(offset, Kind::Call(function, arguments))
}

fn variable(offset: usize, name: &str) -> Expr {
    Expr::new(offset, Kind::Variable(name.into()))
}

fn derivative(of: Expr, count: usize) -> Expr {
    (0..count).fold(of, |of, _| call(of.offset, Function::Series(OfSeries::Derivative), vec![of]))
}

/// The series `outer` at `argument`.
fn composed(outer: Expr, argument: Option<Expr>) -> Expr {
    match argument {
        Some(inner) => call(outer.offset, Function::Compose, vec![outer, inner]),
        None => outer,
    }
}

pub fn resolve(mut clauses: Vec<Clause>, remarks: &Remarks) -> Result<Statement> {
    let offset = clauses[0][0].offset;
    refuse_too_many(&clauses, |sides| single_term(&sides[0]).is_some())?;
    let rules = Rules::extract(&mut clauses)?;
    // What only looked like an initial value is a clause like any other.
    refuse_too_many(&clauses, |_| false)?;
    let is_descent = |name: &str| rules.descents.iter().any(|descent| descent.name == name);
    let is_identity = remarks.is_labelled && is_identity(&clauses[0], &is_descent);
    let Clauses { mut main, subject, definitions, equations, conditions, claims } =
        Clauses::sort(clauses, &remarks.displays, is_identity)?;
    let mut resolver = Resolver {
        rules,
        is_in_rule: false,
        signatures: Vec::new(),
        definitions,
        unknowns: Vec::new(),
        remarks,
        nodes: 0,
    };
    let rows = resolver.find_unknowns(equations)?;
    resolver.expand_rules()?;
    if main.is_none() {
        let name = remarks.subject.clone().or(subject).or(resolver.unknowns.first().cloned());
        main = name.map(|name| variable(offset, &name));
    }
    let mut body = main
        .ok_or_else(|| Error::syntax(offset, "this has no unknown; name one with a capital, as in A(x)"))?;
    resolver.expand(&mut body)?;
    let mut system = System { names: resolver.unknowns.clone(), rows, conditions: Vec::new(), body };
    system.rows.iter_mut().try_for_each(|row| resolver.expand(row))?;
    for mut clause in conditions {
        let mut value = clause.pop().expect("two sides");
        resolver.expand(&mut value)?;
        for side in clause {
            let found = at_zero(&side).and_then(|(name, order)| Some((resolver.unknown(name)?, order)));
            let (unknown, order) =
                found.ok_or_else(|| Error::syntax(side.offset, "this is no unknown of an equation at 0"))?;
            system.conditions.push(Condition { unknown, order, value: value.clone() });
        }
    }
    name_integrals(&mut system);
    let claims = claims.into_iter().map(|sides| resolver.claim(sides, &system)).collect::<Result<_>>()?;
    let tree =
        if system.names.is_empty() { system.body } else { Expr::new(offset, Kind::Solution(system.into())) };
    let Some((name, power)) = &remarks.powers_of else { return Ok(Statement { tree, claims }) };
    let root = Kind::Power(Box::new([
        variable(offset, name),
        Expr::new(offset, Kind::Number(power.recip().into())),
    ]));
    let tree = resolver.apply(tree, std::slice::from_ref(name), 0, vec![Expr::new(offset, root)])?;
    Ok(Statement { tree, claims })
}

/// Makes each integral of unknowns an unknown too, so that every equation is a differential one.
fn name_integrals(system: &mut System) {
    fn replace(node: &mut Expr, first: usize, integrands: &mut Vec<Expr>) {
        if matches!(node.kind, Kind::Range(_)) {
            return;
        }
        node.operands_mut().into_iter().for_each(|operand| replace(operand, first, integrands));
        if let Kind::Call(Function::Series(OfSeries::Integral), arguments) = &mut node.kind
            && arguments[0].has_unknown()
            && integrands.len() < MOST_CLAUSES
        {
            integrands.append(arguments);
            node.kind = Kind::Unknown(first + integrands.len() - 1);
        }
    }
    let mut integrands = Vec::new();
    system.rows.iter_mut().for_each(|row| replace(row, system.names.len(), &mut integrands));
    for integrand in integrands {
        let unknown = system.names.len();
        let offset = integrand.offset;
        system.names.push("integral".into());
        system.rows.push(difference(derivative(Expr::new(offset, Kind::Unknown(unknown)), 1), integrand));
        system.conditions.push(Condition { unknown, order: 0, value: Expr::integer(offset, 0.into()) });
    }
}

impl Resolver<'_> {
    fn definition(&self, name: &str) -> Option<&Definition> {
        self.definitions.iter().find(|definition| definition.name == name)
    }

    fn unknown(&self, name: &str) -> Option<usize> {
        self.unknowns.iter().position(|own| own == name)
    }

    fn alias(&self, name: &str) -> Option<&'static str> {
        self.remarks.aliases.iter().find(|(short, _)| short == name).map(|(_, own)| *own)
    }

    fn is_recursive(&self, start: &Definition) -> bool {
        let mut seen = vec![start];
        let mut next = 0;
        while let Some(Definition { body, parameters, .. }) = seen.get(next).copied() {
            let used = names(body).filter(|name| !parameters.iter().any(|own| own == name));
            for definition in used.filter_map(|name| self.definition(name)) {
                if definition.name == start.name {
                    return true;
                }
                if seen.iter().all(|known| known.name != definition.name) {
                    seen.push(definition);
                }
            }
            next += 1;
        }
        false
    }

    /// Lists the unknowns, and returns what must be zero: one formula for each, in their order.
    fn find_unknowns(&mut self, mut rows: Vec<Expr>) -> Result<Vec<Expr>> {
        let is_free = |name: &&str| {
            self.definition(name).is_none()
                && self.alias(name).is_none()
                && !self
                    .rules
                    .names
                    .iter()
                    .chain(self.rules.descents.iter().map(|own| &own.name))
                    .any(|own| own == name)
        };
        let mut unknowns = Vec::<String>::new();
        for name in
            rows.iter().flat_map(names).filter(is_free).filter(|&name| is_capital(name) || name == "y")
        {
            unknowns.extend((!unknowns.iter().any(|known| known == name)).then(|| name.into()));
        }
        // Beside enough capitals, y is a variable.
        if unknowns.len() > rows.len() {
            unknowns.retain(|name| name != "y");
        }
        if unknowns.len() != rows.len() {
            let list = if unknowns.is_empty() {
                "none; name one with a capital, as in A(x)".into()
            } else {
                unknowns.join(", ")
            };
            let message = format!("there must be one equation for each unknown, and the unknowns are {list}");
            return Err(Error::syntax(rows[0].offset, message));
        }
        for Definition { name, offset, body, .. } in
            self.definitions.iter().filter(|own| self.is_recursive(own))
        {
            rows.push(difference(variable(*offset, name), body.clone()));
            unknowns.push(name.clone());
        }
        self.unknowns = unknowns;
        Ok(rows)
    }

    /// The difference of two sides, at the place of the second.
    fn claim(&mut self, [mut left, mut side]: [Expr; 2], system: &System) -> Result<Expr> {
        let offset = side.offset;
        let solved = |body: Expr| match body.has_unknown() {
            true => Expr::new(offset, Kind::Solution(System { body, ..system.clone() }.into())),
            false => body,
        };
        self.expand(&mut left)?;
        self.expand(&mut side)?;
        // An O(…) stays outside the solution, which would seek more terms to make up for it.
        let claim =
            if side.has_unknown() { solved(difference(side, left)) } else { difference(side, solved(left)) };
        self.count(&claim)?;
        Ok(claim)
    }

    pub fn expand(&mut self, node: &mut Expr) -> Result<()> {
        // A name that the text defines without a bracket is no list, so it is a function or a factor.
        if let Kind::Call(Function::Term, pair) = &node.kind
            && let Kind::Variable(name) = &pair[0].kind
            && self.definition(name).is_some()
        {
            let error = Error::syntax(node.offset, format!("{name} is no list or sequence"));
            return Err(error.advise(format!("write a product as {name}*(…)")));
        }
        node.operands_mut().into_iter().try_for_each(|operand| self.expand(operand))?;
        match &node.kind {
            Kind::Variable(name)
                if self.definition(name).is_none()
                    && self.unknown(name).is_none()
                    && !needs_no_argument(self.alias(name).unwrap_or(name)) => {}
            Kind::Apply(application) if application.name == LIST && application.arguments.len() != 1 => {}
            Kind::Variable(_) | Kind::Apply(_) => self.replace(node)?,
            _ => node.classify(),
        }
        Ok(())
    }

    /// [`Self::expand`] for the body of a definition, whose parameters hide the names that are defined outside.
    pub fn expand_body(&mut self, body: &mut Expr, parameters: &[String]) -> Result<()> {
        let hidden =
            Vec::from_iter(self.definitions.extract_if(.., |outer| parameters.contains(&outer.name)));
        let expanded = self.expand(body);
        self.definitions.extend(hidden);
        expanded
    }

    /// Whether these are the several variables that an unknown is a function of, in their order.
    fn is_signature(&mut self, unknown: usize, arguments: &[Expr]) -> bool {
        let Some(names) = plain_names(arguments).filter(|names| names.len() > 1) else { return false };
        if let Some(definition) =
            self.definition(&self.unknowns[unknown]).filter(|own| !own.parameters.is_empty())
        {
            return definition.parameters == names;
        }
        let known = self.signatures.iter().find(|(own, _)| *own == unknown).map(|(_, known)| *known == names);
        known.unwrap_or_else(|| {
            let are_variables = names.iter().all(|name| is_among(VARIABLES, name));
            self.signatures.extend(are_variables.then_some((unknown, names)));
            are_variables
        })
    }

    fn replace(&mut self, node: &mut Expr) -> Result<()> {
        let offset = node.offset;
        let kind = std::mem::replace(&mut node.kind, Kind::Unknown(0));
        let application = match kind {
            Kind::Apply(application) => *application,
            Kind::Variable(name) => Application { name, primes: 0, arguments: Vec::new() },
            _ => unreachable!("only names are replaced"),
        };
        *node = self.meaning(offset, application).map_err(|error| error.at(offset))?;
        Ok(())
    }

    fn meaning(
        &mut self,
        offset: usize,
        Application { name, primes, mut arguments }: Application,
    ) -> Result<Expr> {
        if primes > MAX_DEPTH {
            return Err(Error::syntax(offset, "this derivative is past the depth limit"));
        }
        let miscount = |usage: &str| Error::syntax(offset, format!("{name} takes {usage}"));
        let sequence = self.rules.names.iter().position(|own| *own == name);
        let descent = self.rules.descents.iter().position(|own| own.name == name);
        match (sequence, descent, arguments.len()) {
            (None, None, _) => {}
            (Some(sequence), _, 1) if primes == 0 => {
                return self.term_of(offset, sequence, arguments.remove(0));
            }
            (_, Some(place), 1) if primes == 0 => return self.descent(offset, place, &arguments[0]),
            _ => return Err(miscount("one index")),
        }
        if let Some(unknown) = self.unknown(&name) {
            if primes == 0 && self.is_signature(unknown, &arguments) {
                return Ok(Expr::new(offset, Kind::Unknown(unknown)));
            }
            let parameters = self.definition(&name).map(|own| own.parameters.get(1..).unwrap_or_default());
            let others = arguments.split_off(arguments.len().min(1));
            // The first argument replaces the variable of the series, which x and z are if they occur.
            let has_main =
                others.iter().flat_map(Expr::variables).any(|(name, _)| name == "x" || name == "z")
                    && !arguments.iter().flat_map(Expr::variables).any(|(name, _)| name == "x");
            if !others.is_empty() && (has_main || !are_plain(&others, parameters)) {
                let message = format!(
                    "only the first argument of {name} may be other than its variable; catalytic equations are not solved"
                );
                return Err(Error::syntax(offset, message));
            }
            return Ok(composed(
                derivative(Expr::new(offset, Kind::Unknown(unknown)), primes),
                arguments.pop(),
            ));
        }
        if let Some(Definition { mut body, parameters, .. }) = self.definition(&name).cloned() {
            self.expand_body(&mut body, &parameters)?;
            if !arguments.is_empty() && arguments.len() != parameters.len().max(1) {
                return Err(miscount(&format!("{} arguments", parameters.len().max(1))));
            }
            return self.apply(body, &parameters, primes, arguments);
        }
        let name = self.alias(&name).unwrap_or(&name);
        if primes > 0 && arguments.len() == 1 {
            let plain = Application {
                name: name.into(),
                primes: 0,
                arguments: vec![variable(offset, SERIES_VARIABLE)],
            };
            return Ok(composed(derivative(self.meaning(offset, plain)?, primes), arguments.pop()));
        }
        if primes == 0 && is_hypergeometric(name) {
            return self.hypergeometric(offset, arguments);
        }
        let is_nome = |argument: &Expr| {
            argument.variables().any(|(name, _)| ["x", "q", "z", SERIES_VARIABLE].contains(&name))
        };
        let name = match sigma_power(name) {
            Some(power) if arguments.len() == 1 => {
                arguments.push(Expr::integer(offset, power.into()));
                "sigma"
            }
            // Euler's function of an index, and Ramanujan's of a series.
            _ if name == "phi" && !arguments.iter().any(is_nome) => "totient",
            _ => name,
        };
        if is_theta(name) && matches!(&arguments[..], [point, _] if is_zero(point)) {
            arguments.remove(0);
        }
        arguments.extend(
            (arguments.is_empty() && needs_no_argument(name)).then(|| variable(offset, SERIES_VARIABLE)),
        );
        let parameters = || ["u", "v", "w", "z"].map(String::from);
        match meanings(name)
            .find(|(arity, _)| primes == 0 && arity.0.contains(&arguments.len()))
            .map(|found| found.1)
        {
            Some(Meaning::Primitive(Function::Agm)) => {
                let [zero, mean] =
                    AGM.map(|text| self.instance(offset, text, &parameters(), arguments.clone()));
                Ok(call(offset, Function::Agm, vec![zero?, mean?]))
            }
            Some(Meaning::Primitive(function)) => Ok(call(offset, function, arguments)),
            Some(Meaning::OfNome(_))
                if arguments.iter().flat_map(Expr::variables).any(|(name, _)| matches!(name, "z" | "t")) =>
            {
                Err(Error::syntax(
                    offset,
                    format!("the argument of {name} may be the nome q or its logarithm; write it in q"),
                ))
            }
            Some(Meaning::Formula(text) | Meaning::OfNome(text)) => {
                self.instance(offset, text, &parameters(), arguments)
            }
            Some(Meaning::Oriented(text)) => {
                let mut product = self.instance(offset, text, &parameters(), arguments)?;
                let Kind::Range(range) = &mut product.kind else { unreachable!("the table has a product") };
                range.is_oriented = true;
                Ok(product)
            }
            None => Err(match meanings(name).last().filter(|_| primes == 0 && name.len() > 1) {
                Some((arity, _)) => miscount(arity.1),
                None if name == "tau" => Error::syntax(offset, "tau may mean two functions")
                    .advise("write numdiv or ramanujan_tau"),
                None if name.eq_ignore_ascii_case("euler") => {
                    Error::syntax(offset, "Euler numbers have two conventions")
                        .advise("write zigzag for those of sec(x) + tan(x)")
                }
                None => Error::syntax(offset, format!("unknown function '{name}'")).advise(format!(
                    "write a product as {name}*(…), or define it, as in 'where {name}(x) = …'"
                )),
            }),
        }
    }

    /// `hypergeom([a, …], [b, …], u)`.
    fn hypergeometric(&mut self, offset: usize, arguments: Vec<Expr>) -> Result<Expr> {
        let entries = |list: Expr| match list.kind {
            Kind::Apply(list) => Some(list.arguments),
            Kind::Call(Function::Numeric(OfNumbers::Bracket), entry) => Some(entry),
            _ => None,
        };
        let parts =
            <[Expr; 3]>::try_from(arguments).ok().and_then(|[a, b, u]| Some((entries(a)?, entries(b)?, u)));
        let Some((above, below, argument)) = parts else {
            return Err(Error::syntax(
                offset,
                "hypergeom takes two lists and a series, as in hypergeom([1, 1], [2], x)",
            ));
        };
        let mut names = Vec::from_iter((0..above.len() + below.len()).map(|i| format!("a{i}")));
        let factor = |(i, name)| format!("{}({name} + j)", if i < above.len() { '*' } else { '/' });
        let ratio = String::from_iter(names.iter().enumerate().map(factor));
        names.push("u".into());
        let text = format!("compose(sum(k=0..inf, prod(j=0..k-1, 1/(j + 1){ratio})*x^k), u)");
        self.instance(offset, &text, &names, above.into_iter().chain(below).chain([argument]).collect())
    }

    /// A formula of the table, at the place of its call.
    fn instance(
        &mut self,
        offset: usize,
        text: &str,
        parameters: &[String],
        arguments: Vec<Expr>,
    ) -> Result<Expr> {
        let mut body = resolve(parse(text, &|_| false, false)?, &Remarks::default())?.tree;
        substitute(&mut body, "x", &variable(0, SERIES_VARIABLE), None)?;
        relocate(&mut body, &|_| offset);
        self.substituted(body, parameters, arguments)
    }

    /// The value of a definition, or of a derivative of it, at some arguments or at none.
    fn apply(
        &mut self,
        mut body: Expr,
        parameters: &[String],
        primes: usize,
        mut arguments: Vec<Expr>,
    ) -> Result<Expr> {
        let has_operator = body.nodes().any(|(_, node)| match node.kind {
            Kind::Call(function, _) => function.is_operator(),
            _ => matches!(node.kind, Kind::Unknown(_) | Kind::Solution(_) | Kind::Order(_)),
        });
        let is_bare = body.variables().any(|(name, _)| name == SERIES_VARIABLE);
        // Where the first parameter is the variable of the series, an operator must act before it is replaced.
        let is_series = parameters.first().is_none_or(|first| {
            first == "x" || body.variables().all(|(name, _)| name == first || name == SERIES_VARIABLE)
        });
        if !(arguments.is_empty()
            || parameters.is_empty()
            || primes > 0
            || is_series && (has_operator || is_bare))
        {
            return self.substituted(body, parameters, arguments);
        }
        let others = arguments.split_off(arguments.len().min(1));
        if !is_series && primes > 0 || !others.is_empty() && !are_plain(&others, parameters.get(1..)) {
            return Err(Error::new(
                ErrorKind::Syntax,
                "a function with derivatives or substitutions takes a value for x only",
            ));
        }
        if let (Some(first), Some(_)) = (parameters.first(), arguments.first()) {
            substitute(&mut body, first, &variable(0, SERIES_VARIABLE), None)?;
        }
        self.count(&body)?;
        Ok(composed(derivative(body, primes), arguments.pop()))
    }

    pub fn substituted(
        &mut self,
        mut body: Expr,
        parameters: &[String],
        arguments: Vec<Expr>,
    ) -> Result<Expr> {
        /// No text can spell these names, so that nothing in an argument is captured.
        fn mark(node: &mut Expr, parameters: &[String]) {
            match &mut node.kind {
                Kind::Variable(name) if parameters.contains(name) => name.push('\''),
                Kind::Index(name) if name != TERM_INDEX => name.push('\''),
                Kind::Range(range) => range.index.push('\''),
                _ => {}
            }
            node.operands_mut().into_iter().for_each(|operand| mark(operand, parameters));
        }
        mark(&mut body, parameters);
        for (parameter, argument) in parameters.iter().zip(&arguments) {
            substitute(&mut body, &format!("{parameter}'"), argument, Some(0))?;
        }
        self.count(&body)?;
        Ok(body)
    }

    pub fn count(&mut self, written: &Expr) -> Result<()> {
        self.nodes += written.nodes().count();
        if self.nodes > MOST_NODES {
            return Err(Error::new(
                ErrorKind::TooLarge,
                "with its definitions written out, the formula is too large",
            ));
        }
        Ok(())
    }
}

/// Whether these are the variables that are `expected`, or any but x if none are.
fn are_plain(arguments: &[Expr], expected: Option<&[String]>) -> bool {
    plain_names(arguments)
        .is_some_and(|names| expected.map_or(!names.contains(&"x".into()), |expected| names == expected))
}

/// Whether the name alone stands for its value at the variable of the series.
fn needs_no_argument(name: &str) -> bool {
    is_theta(name) || name == "catalan_gf"
}

/// Jacobi's theta functions are often written with no argument, or as values at 0.
fn is_theta(name: &str) -> bool {
    matches!(name, "theta_2" | "theta_3" | "theta_4")
}
