//! The names of receiver antennas, today's and those of the past.

use zenwet_core::antenna::AntennaName;

pub(super) const MODEL_LETTERS: usize = 16;
const RADOME_LETTERS: usize = 4;

const ASHTECH_700228: &[&str] = &["ASH700228A", "ASH700228B", "ASH700228C", "ASH700228D", "ASH700228E"];
const LEICA_INTERNAL: &[&str] = &["LEISR299_INT", "LEISR399_INT", "LEISR399_INTA"];
const LEICA_WITH_PLANE: &[&str] = &["LEIAT202+GP", "LEIAT302+GP"];
const LEICA_WITHOUT_PLANE: &[&str] = &["LEIAT202-GP", "LEIAT302-GP"];

/// From the "Previously valid" blocks and the list of changes in the IGS's table of equipment names,
/// `rcvr_ant.tab`. Most of these names were replaced on 4 July 1999, and some stood for several models.
const FORMER_NAMES: &[(&str, &[&str])] = &[
    ("4000SE INTERNAL", &["TRM17200.00"]),
    ("4000SL MICRO", &["TRM12333.00+RGP"]),
    ("4000SLD L1/L2", &["TRM12562.00+SGP"]),
    ("4000ST INTERNAL", &["TRM4000ST_INT"]),
    ("4000ST KINEMATIC", &["TRM14156.00-GP"]),
    ("4000ST L1 GEODETIC", &["TRM14177.00"]),
    ("4000ST L1/L2 GEOD", &["TRM14532.00"]),
    ("4000SX MICRO", &["TRM11877.10+SGP"]),
    ("700228 NOTCH", ASHTECH_700228),
    ("700228 RINGS", ASHTECH_700228),
    ("A-C L1", &["ASHAC_L1"]),
    ("A-C L1/L2", &["ASHAC_L1/L2"]),
    ("AOAD/M_RA_NGS", &["AOAD/M_TA_NGS"]),
    ("ASH701945.02B", &["ASH701945B_M"]),
    ("ASH701945B", &["ASH701945B_M"]),
    ("ASH701946.012", &["ASH701946.2"]),
    ("ASH701946.022", &["ASH701946.2"]),
    ("DORNE MARGOLIN ASH", &["ASH700936A_M", "ASH700936B_M", "ASH700936C_M", "ASH700936D_M"]),
    ("DORNE MARGOLIN B", &["AOAD/M_B"]),
    ("DORNE MARGOLIN LEICA", &["LEIAT504"]),
    ("DORNE MARGOLIN R", &["JPLD/M_R"]),
    ("DORNE MARGOLIN T", &["AOAD/M_T"]),
    ("DORNE MARGOLIN TRIM", &["TRM29659.00"]),
    ("EXTERNAL WITH GP", LEICA_WITH_PLANE),
    ("EXTERNAL WITHOUT GP", LEICA_WITHOUT_PLANE),
    ("GEODETIC III L1/L2", &["ASH700718A", "ASH700718A1", "ASH700718B", "ASH700829.2", "ASH700829.3"]),
    ("GEODETIC L1/L2 L", &["ASH700228A", "ASH700228B", "ASH700228C"]),
    ("GEODETIC L1/L2 P", &["ASH700228D", "ASH700228E"]),
    ("INTERNAL", LEICA_INTERNAL),
    ("JPSMARANT_GGD", &["JNSMARANT_GGD"]),
    ("LEICA AT201", &["LEIAT201"]),
    ("LEICA AT202/302", LEICA_WITHOUT_PLANE),
    ("LEICA AT202/302 GP", LEICA_WITH_PLANE),
    ("LEICA AT303", &["LEIAT303"]),
    ("LEICA AT501", &["LEIAT501"]),
    ("LEICA AT502", &["LEIAT502"]),
    ("LEICA AT503", &["LEIAT503"]),
    ("LEICA INTERNAL", LEICA_INTERNAL),
    ("M-PULSE L1/L2 SURVEY", &["MPLL1/L2_SURV"]),
    ("MACROMETER X-DIPOLE", &["MAC4647942"]),
    ("MAGELLAN PM-500", &["MAGPM-500"]),
    ("MARINE/RANGE", &["ASHMAR/RANGE"]),
    ("MINIMAC PATCH", &["MACPATCH"]),
    ("RDR6PCSX049A", &["RSIPULSARR6P"]),
    ("RDR90IT970A", &["RSIR90INEO"]),
    ("SDT3T970A", &["SOIT3"]),
    ("SDT66PCSX049A", &["SOIT66PRO"]),
    ("TOP72210", &["TOP72110"]),
    ("TOPCR3_GGD", &["TPSCR3_GGD"]),
    ("TPSCR_G3", &["TPSCR.G3"]),
    ("TR GEOD L1/L2 GP", &["TRM22020.00+GP"]),
    ("TR GEOD L1/L2 W/O GP", &["TRM22020.00-GP"]),
    ("TRM10877.10+RGP", &["TRM12333.00+RGP"]),
    ("TRM10877.10+SGP", &["TRM11877.10+SGP"]),
];

/// The models that a former name stands for today; none if it is not a former name.
pub fn present_models(model: &str) -> &'static [&'static str] {
    FORMER_NAMES.iter().find(|(former, _)| *former == model).map_or(&[], |(_, present)| present)
}

/// Splits an antenna's name into model and radome, wherever the radome stands.
///
/// The IGS's radomes have four letters, and GEONET's `GSI` has three. Former names end in such words too.
pub fn antenna_name(text: &str) -> AntennaName {
    let upper = text.trim().to_uppercase();
    let text = upper.split_whitespace().collect::<Vec<_>>().join(" ");
    let is_full_width = upper.len() == MODEL_LETTERS + RADOME_LETTERS;
    let in_columns = text.split_at_checked(MODEL_LETTERS).filter(|_| is_full_width);
    let (model, radome) = match (text.rsplit_once(' '), in_columns) {
        _ if !present_models(&text).is_empty() => (&text[..], "NONE"),
        (Some((model, radome)), _) if (RADOME_LETTERS - 1..=RADOME_LETTERS).contains(&radome.len()) => {
            (model, radome)
        }
        (last_blank, Some(parts)) if last_blank.is_none() || !present_models(parts.0).is_empty() => parts,
        _ if text == "NONE" => ("", "NONE"),
        _ => (&text[..], "NONE"),
    };
    AntennaName { model: model.into(), radome: radome.into(), serial_number: String::new() }
}

/// A serial number as it is compared: without punctuation and leading zeros.
pub(super) fn plain_serial_number(text: &str) -> String {
    text.chars().filter(|letter| letter.is_alphanumeric()).skip_while(|&digit| digit == '0').collect()
}
