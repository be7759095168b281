//! Parameters as constants or, while they are open, as hidden bits that keep their values.

use super::Encoding;
use super::word::Word;
use crate::model::{Domain, ParameterId};
use crate::source::{Diagnostic, Result, limits};
use specc_runtime::internal::{BitRange, Field, Lit};

impl Encoding {
    /// Gives each open parameter its bits, and makes `p'` the same as `p`.
    pub(super) fn lay_out_parameters(&mut self) -> Result<()> {
        let parameters = &self.model.parameters;
        let domains = parameters.open().map(|index| parameters.variables[index].kind.domain());
        self.parameter_fields = vec![None; parameters.variables.len()];
        self.parameter_bits = self.layout.bits().followed_by(0);
        for (index, field) in parameters.open().zip(self.layout.followed_by(domains)) {
            self.parameter_fields[index] = Some(field);
            self.parameter_bits = self.parameter_bits.to(field.bits);
            if parameters.are_swept && field.bits.end.index() > limits::BITS {
                let message = format!(
                    "the variables and the swept parameters need more than {} bits",
                    limits::BITS
                );
                let error = Diagnostic::error(message)
                    .at(parameters.variables[index].origin, "this one no longer fits");
                return Err(error.help("name fewer with `--over`").into());
            }
        }
        for bit in self.parameter_bits {
            let lit = self.circuit.var(bit.now());
            self.circuit.define(lit, lit);
        }
        Ok(())
    }

    /// The bits of the parameters that will be constants before any BDD is built.
    pub(super) fn bits_given_later(&self) -> BitRange {
        if self.model.parameters.are_swept { BitRange::default() } else { self.parameter_bits }
    }

    /// The field of `parameter`, or else its value.
    fn parameter(&self, parameter: ParameterId) -> std::result::Result<Field, i64> {
        let constant = || self.model.parameters.constants[parameter.index()];
        self.parameter_fields[parameter.index()].ok_or_else(|| constant().expect("it is not open"))
    }

    pub(super) fn boolean_parameter(&mut self, parameter: ParameterId) -> Lit {
        match self.parameter(parameter) {
            Ok(field) => self.circuit.var(field.bits.start.now()),
            Err(value) => Lit::constant(value == 1),
        }
    }

    /// Even a constant has the bounds of its declaration, so that no value draws an error or a
    /// warning that the others do not.
    pub(super) fn integer_parameter(&mut self, parameter: ParameterId) -> Word {
        let mut word = match self.parameter(parameter) {
            Ok(field) => Word::variable(&mut self.circuit, field),
            Err(value) => Word::constant(value.into()),
        };
        let Domain { low, high } = self.model[parameter].kind.domain();
        word.bounds = (low.into(), high.into());
        word
    }
}
