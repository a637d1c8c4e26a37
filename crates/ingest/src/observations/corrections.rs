//! Header lines that say the values were corrected, or that the antenna is mounted in an unusual way.
//!
//! `SYS / PHASE SHIFT` and `GLONASS COD/PHS/BIS` need nothing: they concern constants that an arc's ambiguity or a
//! satellite's code bias takes up.

use std::collections::BTreeSet;
use std::path::Path;

use zenwet_core::diagnostic::{Bearing, Diagnostic, listed};
use zenwet_core::satellite::System;

use crate::input::{Line, number};
use crate::records::{LABEL_COLUMN, has_label, remark};

#[derive(Default)]
pub(super) struct Corrections {
    code_biases: BTreeSet<System>,
    antenna_variations: BTreeSet<System>,
    has_clock_offsets: bool,
    has_half_wavelengths: bool,
    /// The labels that describe an antenna which is turned, tilted or on a vehicle.
    mountings: BTreeSet<&'static str>,
}

impl Corrections {
    pub(super) fn take(&mut self, line: &Line) {
        let values = Line { bytes: line.field(0..LABEL_COLUMN), ..*line };
        let is_set = |word: &[u8]| number::decimal(word).is_some_and(|value| value != 0.0);
        // Blank fields mean that nothing was applied.
        let corrected_system = || {
            let is_named = |word: &[u8]| !word.eq_ignore_ascii_case(b"none");
            System::from_letter(line.byte(0).into()).filter(|_| values.words().nth(1).is_some_and(is_named))
        };
        if has_label(line, "SYS / DCBS APPLIED") {
            self.code_biases.extend(corrected_system());
        } else if has_label(line, "SYS / PCVS APPLIED") {
            self.antenna_variations.extend(corrected_system());
        } else if has_label(line, "RCV CLOCK OFFS APPL") {
            self.has_clock_offsets |= values.words().next().is_some_and(is_set);
        } else if has_label(line, "WAVELENGTH FACT L1/2") {
            self.has_half_wavelengths |= values.words().take(2).any(|factor| factor == b"2");
        }
        // An antenna that points north and up has so many leading zeros.
        for (label, usual_zeros) in
            [("ANTENNA: ZERODIR AZI", 1), ("ANTENNA: B.SIGHT XYZ", 2), ("ANTENNA: DELTA X/Y/Z", 3)]
        {
            if has_label(line, label) && values.words().take(usual_zeros).any(is_set) {
                self.mountings.insert(label);
            }
        }
    }

    pub(super) fn diagnostics(&self, file: &Path) -> Vec<Diagnostic> {
        let mut diagnostics = Vec::new();
        let mut say = |bearing, code, text: &str| diagnostics.push(remark(file, bearing, code, text));
        if !self.antenna_variations.is_empty() {
            let text = format!(
                "the header says that the phase centre variations of {} are corrected already (SYS / PCVS APPLIED), \
                 and correcting them twice can bias the delay by a centimetre; use the original file, or \
                 `zenwet process --without antenna-variations`",
                listed(&self.antenna_variations)
            );
            say(Bearing::Doubtful, "antenna_variations_applied", &text);
        }
        if !self.code_biases.is_empty() {
            let text = format!(
                "the header says that the code biases of {} are corrected already (SYS / DCBS APPLIED), but a bias \
                 file among the products is applied all the same, which can spoil the fixing of ambiguities; use \
                 the original file, or leave the bias file out",
                listed(&self.code_biases)
            );
            say(Bearing::Assumed, "code_biases_applied", &text);
        }
        if self.has_clock_offsets {
            let text = "the receiver's clock offset is applied to epochs, codes and phases alike (RCV CLOCK OFFS \
                        APPL), which changes nothing";
            say(Bearing::Note, "clock_offsets_applied", text);
        }
        if self.has_half_wavelengths {
            let text = "the receiver squares a carrier (WAVELENGTH FACT L1/2), so slips and ambiguities may be half \
                        cycles, which are not modelled";
            say(Bearing::Unmodelled, "half_wavelengths", text);
        }
        if !self.mountings.is_empty() {
            let text = format!(
                "the header's {} is not applied; the antenna is taken to be level, to point north and to stand \
                 where ANTENNA: DELTA H/E/N says",
                listed(&self.mountings)
            );
            say(Bearing::Unmodelled, "antenna_mounting", &text);
        }
        diagnostics
    }
}
