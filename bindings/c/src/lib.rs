//! fhtgen's bit-exact models for C, C++ and SystemVerilog.
//!
//! `include/fhtgen.h` is generated from this file, and `fhtgen_pkg.sv` imports these functions
//! through DPI-C. This file is the boundary and no more: it checks pointers, and calls [`Core`].

#![expect(unsafe_code, reason = "the C boundary: exported symbols, and pointers from the caller")]
#![expect(clippy::missing_safety_doc, reason = "the header states the one contract of them all")]

mod core;
mod status;

pub use core::Core;
pub use status::Status;

use status::{Failure, Result, bad_input, guarded};
use std::ffi::{CStr, c_char};
use std::mem::MaybeUninit;
use std::path::Path;

fn null(name: &str) -> Failure {
    Failure(Status::FhtgenNullPointer, format!("the pointer `{name}` is null"))
}

/// # Safety
/// `core` is null, or an open core that no other thread is using.
unsafe fn opened<'a>(core: *mut Core) -> Result<&'a mut Core> {
    unsafe { core.as_mut() }.ok_or_else(|| null("core"))
}

/// # Safety
/// `place` is null, or can be written. It need not hold a value yet.
unsafe fn output<'a, T>(place: *mut T, name: &str) -> Result<&'a mut MaybeUninit<T>> {
    unsafe { place.cast::<MaybeUninit<T>>().as_mut() }.ok_or_else(|| null(name))
}

/// # Safety
/// `string` is null, or ends in a zero.
unsafe fn text<'a>(string: *const c_char, name: &str) -> Result<&'a str> {
    if string.is_null() {
        return Err(null(name));
    }
    let string = unsafe { CStr::from_ptr(string) };
    string.to_str().map_err(|_| bad_input(format!("`{name}` is not UTF-8 text")))
}

/// The library's release, as a manifest's `generator_version` gives it.
#[unsafe(no_mangle)]
pub extern "C" fn fhtgen_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// The cause of this thread's last failure, and the way out. It lasts until the next failure.
#[unsafe(no_mangle)]
pub extern "C" fn fhtgen_message() -> *const c_char {
    status::message()
}

/// Opens the core that a command line's words name, such as "fht --size 8".
/// It starts as after a reset. On a failure `*core` is null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fhtgen_open(words: *const c_char, core: *mut *mut Core) -> Status {
    guarded(|| unsafe {
        let core = output(core, "core")?.write(std::ptr::null_mut());
        *core = Box::into_raw(Box::new(Core::from_words(text(words, "words")?)?));
        Ok(())
    })
}

/// Opens the core of a manifest or a TOML configuration. On a failure `*core` is null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fhtgen_load(path: *const c_char, core: *mut *mut Core) -> Status {
    guarded(|| unsafe {
        let core = output(core, "core")?.write(std::ptr::null_mut());
        *core = Box::into_raw(Box::new(Core::from_file(Path::new(text(path, "path")?))?));
        Ok(())
    })
}

/// Frees a core. Null is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fhtgen_close(core: *mut Core) {
    if !core.is_null() {
        drop(unsafe { Box::from_raw(core) });
    }
}

/// Gives the manifest as JSON. It lasts until the core is closed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fhtgen_manifest(core: *mut Core, json: *mut *const c_char) -> Status {
    guarded(|| unsafe {
        output(json, "json")?.write(opened(core)?.manifest.as_ptr());
        Ok(())
    })
}

/// Gives the values in a frame of samples, and in a frame of results.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fhtgen_frame_values(
    core: *mut Core,
    samples: *mut u32,
    results: *mut u32,
) -> Status {
    guarded(|| unsafe {
        let (sample_values, result_values) = opened(core)?.frame_values()?;
        output(samples, "samples")?.write(sample_values as u32);
        output(results, "results")?.write(result_values as u32);
        Ok(())
    })
}

/// Puts `count` values, which are whole frames, through the core. The results are those that
/// `fhtgen run` prints, and `capacity` is how many the buffer holds. The two buffers may be one.
/// The long code carries on from call to call. On a failure nothing is written.
/// A float, in or out, is its 16 bits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fhtgen_run(
    core: *mut Core,
    samples: *const i64,
    count: usize,
    results: *mut i64,
    capacity: usize,
) -> Status {
    guarded(|| unsafe {
        if samples.is_null() || results.is_null() {
            return Err(null(if samples.is_null() { "samples" } else { "results" }));
        }
        if count > isize::MAX as usize / size_of::<i64>() {
            return Err(bad_input(format!("no buffer holds {count} samples\n  is it negative?")));
        }
        let values = opened(core)?.run(std::slice::from_raw_parts(samples, count), capacity)?;
        results.copy_from_nonoverlapping(values.as_ptr(), values.len());
        Ok(())
    })
}

/// Gives the core one value. When a frame is whole, its results wait for `fhtgen_pop`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fhtgen_push(core: *mut Core, sample: i64) -> Status {
    guarded(|| unsafe { opened(core) }?.push(sample))
}

/// Takes the oldest result that is waiting, which is `high` * 2^64 + `low`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fhtgen_pop(core: *mut Core, low: *mut u64, high: *mut i64) -> Status {
    guarded(|| unsafe {
        if low.is_null() || high.is_null() {
            return Err(null(if low.is_null() { "low" } else { "high" }));
        }
        let value = opened(core)?.pop()?;
        low.write(value as u64);
        high.write((value >> 64) as i64);
        Ok(())
    })
}

/// Resets the model of frames: drops all that was pushed, and starts the long code again.
/// A change to a cfg_ port does the same.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fhtgen_restart(core: *mut Core) -> Status {
    guarded(|| unsafe { opened(core) }.map(Core::restart))
}

/// Gives the bits in a port, or 0 for a port that only other cores have.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fhtgen_width(
    core: *mut Core,
    port: *const c_char,
    bits: *mut u32,
) -> Status {
    guarded(|| unsafe {
        output(bits, "bits")?.write(opened(core)?.width(text(port, "port")?)? as u32);
        Ok(())
    })
}

/// Sets an input port of up to 64 bits, by its name in the Verilog. It keeps the value.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fhtgen_set(core: *mut Core, port: *const c_char, value: u64) -> Status {
    guarded(|| unsafe { opened(core)?.set(text(port, "port")?, None, value) })
}

/// Sets bits 64 * `index` and up of an input port of any width.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fhtgen_set_word(
    core: *mut Core,
    port: *const c_char,
    index: u32,
    word: u64,
) -> Status {
    guarded(|| unsafe { opened(core)?.set(text(port, "port")?, Some(index as usize), word) })
}

/// Gives a port of up to 64 bits, as it is before the next rising edge. No output depends on an
/// input of the same clock. The m_axis_ payload has a meaning only while m_axis_tvalid is 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fhtgen_get(
    core: *mut Core,
    port: *const c_char,
    value: *mut u64,
) -> Status {
    guarded(|| unsafe {
        output(value, "value")?.write(opened(core)?.get(text(port, "port")?, None)?);
        Ok(())
    })
}

/// Gives bits 64 * `index` and up of a port of any width.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fhtgen_get_word(
    core: *mut Core,
    port: *const c_char,
    index: u32,
    word: *mut u64,
) -> Status {
    guarded(|| unsafe {
        output(word, "word")?.write(opened(core)?.get(text(port, "port")?, Some(index as usize))?);
        Ok(())
    })
}

/// One rising edge of clk.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fhtgen_clock(core: *mut Core) -> Status {
    guarded(|| unsafe { opened(core) }.map(Core::clock))
}
