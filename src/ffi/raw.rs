//! A caller's pointers as references, after every check that can be made.

use std::ptr::NonNull;

use libc::{c_char, size_t};

use super::status::{more_if, trawl_status};
use crate::error::{Error, Result};
use crate::{memory, panics};

fn checked<T>(pointer: *const T, len: usize) -> Result<NonNull<T>> {
    if len == 0 {
        return Ok(NonNull::dangling());
    }
    let is_possible = pointer.is_aligned() && len <= isize::MAX as usize / size_of::<T>();
    let pointer = NonNull::new(pointer.cast_mut()).filter(|_| is_possible);
    pointer.ok_or_else(|| {
        Error::argument("a pointer is NULL or misaligned, or its length is impossible")
    })
}

pub unsafe fn slice<'a, T>(pointer: *const T, len: size_t) -> Result<&'a [T]> {
    // SAFETY: checked, and the caller's promise.
    Ok(unsafe { NonNull::slice_from_raw_parts(checked(pointer, len)?, len).as_ref() })
}

/// Only for plain integers, and structs of them.
pub unsafe fn slice_mut<'a, T>(pointer: *mut T, len: size_t) -> Result<&'a mut [T]> {
    // SAFETY: checked, and the caller's promise.
    Ok(unsafe { NonNull::slice_from_raw_parts(checked(pointer, len)?, len).as_mut() })
}

pub unsafe fn bytes<'a>(pointer: *const c_char, len: size_t) -> Result<&'a [u8]> {
    // SAFETY: the caller's promise.
    unsafe { slice(pointer.cast(), len) }
}

/// The offsets of `strings` strings; NULL will do for none.
pub unsafe fn offsets<'a>(pointer: *const u64, strings: size_t) -> Result<&'a [u64]> {
    let len = if pointer.is_null() && strings == 0 { 0 } else { strings.saturating_add(1) };
    // SAFETY: the caller's promise.
    unsafe { slice(pointer, len) }
}

pub unsafe fn shared<'a, T>(pointer: *const T) -> Result<&'a T> {
    // SAFETY: checked, and the caller's promise.
    Ok(unsafe { checked(pointer, 1)?.as_ref() })
}

pub unsafe fn exclusive<'a, T>(pointer: *mut T) -> Result<&'a mut T> {
    // SAFETY: checked, and the caller's promise.
    Ok(unsafe { checked(pointer, 1)?.as_mut() })
}

/// A place for a result, first set to what it holds after a failure.
pub unsafe fn output<'a, T>(pointer: *mut T, on_failure: T) -> Result<&'a mut T> {
    let mut pointer = checked(pointer, 1)?;
    // SAFETY: checked, and the caller's promise; it is written before it is borrowed.
    unsafe {
        pointer.write(on_failure);
        Ok(pointer.as_mut())
    }
}

pub fn new_handle<T>(value: T) -> Result<*mut T> {
    Ok(Box::into_raw(memory::boxed(value)?).cast())
}

pub unsafe fn free_handle<T>(handle: *mut T) {
    if !handle.is_null() {
        // SAFETY: by the caller's promise it came from `new_handle`, and is freed once. One item
        // has the layout of a slice of one.
        let _ = panics::catch(|| drop(unsafe { Box::from_raw(handle) }));
    }
}

/// A caller's buffer for text or bytes, with the place for their full length.
pub struct Sink<'a> {
    out: &'a mut [u8],
    needed: &'a mut size_t,
}

impl Sink<'_> {
    pub unsafe fn new(out: *mut c_char, capacity: size_t, needed: *mut size_t) -> Result<Self> {
        // SAFETY: the caller's promise.
        unsafe { Ok(Self { needed: output(needed, 0)?, out: slice_mut(out.cast(), capacity)? }) }
    }

    /// Writes as much of the parts as fits.
    pub fn write(self, parts: impl IntoIterator<Item = impl AsRef<[u8]>>) -> trawl_status {
        for part in parts {
            let part = part.as_ref();
            if let Some(room) = self.out.get_mut(*self.needed..) {
                let fitting = room.len().min(part.len());
                room[..fitting].copy_from_slice(&part[..fitting]);
            }
            *self.needed = self.needed.saturating_add(part.len());
        }
        more_if(*self.needed > self.out.len())
    }
}
