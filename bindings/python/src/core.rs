//! A configuration, and what follows from it.

use crate::clocked::{Model, port_bytes};
use crate::errors::exception;
use crate::frames::{self, Samples};
use fhtgen::embed::{self, EngineArgs, SettingsArgs};
use fhtgen_model::math::{SmallFloat, scale};
use fhtgen_model::{Config, Entry, Outputs, Results, Role};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use std::path::PathBuf;

/// The value of a keyword that is an option of the core.
#[derive(FromPyObject)]
enum Keyword {
    Switch(bool),
    Number(i64),
    Word(String),
}

/// The keywords of `run` that set the `cfg_` ports.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Ports {
    stages: Option<u32>,
    code: Option<u64>,
    mask: Option<u64>,
    esn: Option<u64>,
    state: Option<u64>,
}

#[pyclass(frozen, module = "fhtgen._native")]
pub struct Core(Config);

#[pymethods]
impl Core {
    #[new]
    fn new(
        words: Vec<String>,
        file: Option<PathBuf>,
        keywords: Vec<(String, Keyword)>,
    ) -> PyResult<Self> {
        let mut entries = Entry::from_words(&words).map_err(|error| exception(error.into()))?;
        entries.extend(keywords.into_iter().map(|(key, value)| match value {
            Keyword::Switch(is_on) => Entry::new(&key, is_on),
            Keyword::Number(number) => Entry::new(&key, number),
            Keyword::Word(word) => Entry::from_word(&key, Some(&word)),
        }));
        embed::config(file, entries).map(Self).map_err(exception)
    }

    fn timing_change(&self, manifest: PathBuf) -> Option<String> {
        embed::timing_change(&self.0, &manifest)
    }

    fn flags(&self) -> String {
        self.0.flags()
    }

    fn manifest(&self) -> String {
        self.0.manifest()
    }

    fn verilog(&self, py: Python<'_>) -> String {
        py.detach(|| fhtgen_hdl::verilog(&self.0))
    }

    fn ecp5_verilog(&self, py: Python<'_>) -> Option<String> {
        py.detach(|| fhtgen_hdl::ecp5_verilog(&self.0))
    }

    fn model(&self) -> Model {
        Model::new(&self.0)
    }

    /// The core with the values of its `cfg_` ports, in the place where it runs.
    fn runner(&self, on: &str, baud: Option<u32>, ports: Ports) -> PyResult<Runner> {
        let refuse = |advice| PyValueError::new_err(format!("--on cannot be {on:?}\n  {advice}"));
        let engine = EngineArgs { on: Some(on.parse().map_err(refuse)?), baud };
        let Ports { stages, code, mask, esn, state } = ports;
        let settings = SettingsArgs { stages, code, mask, esn, state };
        embed::Runner::new(&self.0, engine, &settings).map(Runner).map_err(exception)
    }

    /// The core as it runs with this on `cfg_stages`.
    fn at_stages(&self, stages: u32) -> Self {
        Self(self.0.at_stages(stages))
    }

    fn frame_values(&self) -> usize {
        self.0.interface().input.values_per_frame()
    }

    /// What each scale byte stands for, and each code of a result.
    fn mx_values(&self) -> (Vec<f64>, Vec<f64>) {
        let levels =
            |format: SmallFloat| (0..1 << format.bits()).map(move |code| format.value(code));
        let scales = (0..=u8::MAX).map(scale::value).collect();
        (scales, self.0.result_format().into_iter().flat_map(levels).collect())
    }

    /// `s_axis_tdata` for each beat of values that are known to fit.
    fn pack(&self, values: Vec<i64>) -> Vec<Vec<u8>> {
        let layout = self.0.interface().input;
        let mut tdata = layout.empty_beat();
        let beat = |values: &[i64]| {
            layout.pack(values, &mut tdata);
            port_bytes(&tdata)
        };
        values.chunks(layout.fields.len()).map(beat).collect()
    }

    /// The results in one frame's beats, each its `m_axis_tdata` and its `m_axis_tuser`.
    fn unpack(&self, beats: Vec<(Vec<u8>, Vec<u8>)>) -> PyResult<Vec<i128>> {
        let interface = self.0.interface();
        let (given, wanted) = (beats.len(), interface.output.beats);
        if given != wanted {
            return Err(PyValueError::new_err(format!(
                "a frame of results has {wanted} beats, not {given}\n  give the beats of one frame at a time"
            )));
        }
        let (mut outputs, mut results) = (Outputs::idle(&interface), Results::default());
        for (beat, (tdata, tuser)) in beats.iter().enumerate() {
            outputs.load(Role::OutData, tdata);
            outputs.load(Role::OutUser, tuser);
            interface.collect(beat, &outputs.m_axis_tdata, &outputs.m_axis_tuser, &mut results);
        }
        Ok(results.values)
    }
}

#[pyclass(frozen, module = "fhtgen._native")]
pub struct Runner(embed::Runner);

#[pymethods]
impl Runner {
    fn note(&self) -> Option<&str> {
        self.0.note()
    }

    /// The value for each `cfg_` port that a core can have.
    fn ports(&self) -> [(&'static str, u64); 4] {
        let settings = self.0.settings();
        [
            (Role::Stages.name(), self.0.config().stages().into()),
            (Role::Code.name(), settings.code.into()),
            (Role::Mask.name(), settings.mask),
            (Role::State.name(), settings.state),
        ]
    }

    fn frame_values(&self) -> usize {
        self.0.config().interface().input.values_per_frame()
    }

    fn result_values(&self) -> usize {
        self.0.config().interface().results_per_frame()
    }

    /// The results of whole frames in one flat array, and how many of them were saturated.
    fn run<'py>(
        &self,
        py: Python<'py>,
        samples: Samples<'py>,
    ) -> PyResult<(Bound<'py, PyAny>, usize)> {
        frames::run(py, &self.0, &samples)
    }
}
