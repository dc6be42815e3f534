//! What the command can do with a core, for the Python package.

use crate::args::CoreOptions;
use crate::args::engine::EngineFailed;
pub use crate::args::engine::{EngineArgs, On};
pub use crate::commands::run::SettingsArgs;
use anyhow::{Result, anyhow, bail};
use fhtgen_model::{Config, Core, Engine, EngineError, Entry, Settings};
pub use fhtgen_sim::timing_change;
use std::path::PathBuf;

/// The core that these options name. They win over `file`, which an entry `config` may also name.
pub fn config(mut file: Option<PathBuf>, mut entries: Vec<Entry>) -> Result<Config> {
    for entry in entries.extract_if(.., |entry| entry.key == "config") {
        let Some(path) = entry.value.as_str() else {
            bail!("--config names no file\n  give a TOML file or a manifest");
        };
        if file.replace(path.into()).is_some() {
            bail!("config is given twice\n  keep one");
        }
    }
    let named = entries.iter().find(|entry| entry.key == "core");
    let core = named.map(|entry| core(entry.value.as_str().unwrap_or_default())).transpose()?;
    Ok(CoreOptions { config: file, entries }.resolve(core)?.check()?)
}

fn core(word: &str) -> Result<Core> {
    let cores: Vec<_> = Core::ALL.iter().map(Core::to_string).collect();
    word.parse().map_err(|_| anyhow!("there is no core {word:?}\n  try {}", cores.join(", ")))
}

/// A core with the values of its `cfg_` ports, and the place where it runs.
pub struct Runner {
    config: Config,
    settings: Settings,
    engine: EngineArgs,
    note: Option<String>,
}

impl Runner {
    /// Checks `engine` and `settings` as `fhtgen run` does.
    pub fn new(config: &Config, engine: EngineArgs, settings: &SettingsArgs) -> Result<Self> {
        engine.port()?;
        let config = settings.running(config)?;
        let note = settings.note(&config);
        Ok(Self { settings: settings.for_core(&config)?, config, engine, note })
    }

    /// What the command would point out about the settings.
    pub fn note(&self) -> Option<&str> {
        self.note.as_deref()
    }

    /// The core, at the size at which it runs.
    pub fn config(&self) -> &Config {
        &self.config
    }

    /// The values of the other `cfg_` ports.
    pub fn settings(&self) -> Settings {
        self.settings
    }

    /// Starts the core, just after reset.
    pub fn open(&self) -> Result<Box<dyn Engine>> {
        self.engine.open(&self.config, self.settings)
    }
}

/// An engine's error, as the command reports it.
pub fn engine_failed(error: EngineError) -> anyhow::Error {
    EngineFailed(error).into()
}
