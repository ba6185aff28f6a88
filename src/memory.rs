//! Allocation that fails with an error instead of ending the process.

use crate::error::{Error, ErrorKind, OutOfMemory, Result};

/// Makes room for `extra` more items.
#[inline]
pub fn reserve<T>(items: &mut Vec<T>, extra: usize) -> Result<(), OutOfMemory> {
    Ok(items.try_reserve(extra)?)
}

#[inline]
pub fn push<T>(items: &mut Vec<T>, item: T) -> Result<(), OutOfMemory> {
    reserve(items, 1)?;
    items.push(item);
    Ok(())
}

pub fn extend<T: Copy>(items: &mut Vec<T>, more: &[T]) -> Result<(), OutOfMemory> {
    reserve(items, more.len())?;
    items.extend_from_slice(more);
    Ok(())
}

pub fn collect<T>(source: impl IntoIterator<Item = T>) -> Result<Vec<T>, OutOfMemory> {
    let mut items = Vec::new();
    source.into_iter().try_for_each(|item| push(&mut items, item))?;
    Ok(items)
}

/// The first `len` items of a reused buffer, holding whatever they last held.
#[inline]
pub fn scratch<T: Copy + Default>(items: &mut Vec<T>, len: usize) -> Result<&mut [T], OutOfMemory> {
    if items.len() < len {
        items.try_reserve_exact(len - items.len())?;
        items.resize(len, T::default());
    }
    Ok(&mut items[..len])
}

pub fn filled<T: Copy>(len: usize, value: T) -> Result<Vec<T>, OutOfMemory> {
    let mut items = Vec::new();
    items.try_reserve_exact(len)?;
    items.resize(len, value);
    Ok(items)
}

pub fn bytes_of<T>(items: &Vec<T>) -> usize {
    items.capacity() * size_of::<T>()
}

/// What a build may still take. It is asked before the system is, so a refusal costs nothing.
#[derive(Clone)]
pub struct Allowance {
    limit: u64,
    taken: u64,
}

impl Allowance {
    pub fn new(limit: u64) -> Self {
        Self { limit, taken: 0 }
    }

    pub fn left(&self) -> u64 {
        self.limit - self.taken
    }

    /// Accounts for `count` items that the caller allocates itself.
    pub fn take<T>(&mut self, count: usize) -> Result<()> {
        let bytes = (count as u64).saturating_mul(size_of::<T>() as u64);
        if bytes > self.left() {
            let reason = format!(
                "these patterns need more than the memory limit of {} bytes: \
                 raise the limit, or use fewer patterns",
                self.limit
            );
            return Err(Error::new(ErrorKind::Limit, reason));
        }
        self.taken += bytes;
        Ok(())
    }

    pub fn filled<T: Copy>(&mut self, len: usize, value: T) -> Result<Vec<T>> {
        self.take::<T>(len)?;
        Ok(filled(len, value)?)
    }

    /// Makes room for `extra` more items: exactly that in an empty vector, else by half again.
    #[inline]
    pub fn reserve<T>(&mut self, items: &mut Vec<T>, extra: usize) -> Result<()> {
        let spare = items.capacity() - items.len();
        if spare < extra {
            let extra = extra.max(items.len() / 2);
            self.take::<T>(extra - spare)?;
            items.try_reserve_exact(extra).map_err(OutOfMemory::from)?;
        }
        Ok(())
    }

    #[inline]
    pub fn push<T>(&mut self, items: &mut Vec<T>, item: T) -> Result<()> {
        self.reserve(items, 1)?;
        items.push(item);
        Ok(())
    }

    pub fn copy<T: Copy>(&mut self, source: &[T]) -> Result<Vec<T>> {
        let mut items = Vec::new();
        self.reserve(&mut items, source.len())?;
        items.extend_from_slice(source);
        Ok(items)
    }
}
