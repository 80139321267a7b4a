//! Results that are kept for as long as their input is still asked for.

use std::sync::{Arc, Weak};

/// Stands for one shared value in a key. It is equal only to itself, and does not keep the value in memory.
#[derive(Debug)]
pub struct Identity<T>(Weak<T>);

impl<T> Identity<T> {
    pub fn of(value: &Arc<T>) -> Self {
        Self(Arc::downgrade(value))
    }
}

impl<T> Clone for Identity<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> PartialEq for Identity<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0.ptr_eq(&other.0)
    }
}

struct Entry<Key, Value> {
    key: Key,
    value: Arc<Value>,
    /// Since the last sweep.
    is_used: bool,
}

/// Values by the input that they were made from.
pub struct Cache<Key, Value> {
    entries: Vec<Entry<Key, Value>>,
}

impl<Key, Value> Default for Cache<Key, Value> {
    fn default() -> Self {
        Self {
            entries: Vec::new(),
        }
    }
}

impl<Key: PartialEq, Value> Cache<Key, Value> {
    /// The value for `key`, which is made if it is not kept.
    pub fn get<E>(
        &mut self,
        key: Key,
        make: impl FnOnce(&Key) -> Result<Value, E>,
    ) -> Result<Arc<Value>, E> {
        if let Some(entry) = self.entries.iter_mut().find(|entry| entry.key == key) {
            entry.is_used = true;
            return Ok(entry.value.clone());
        }
        let value = Arc::new(make(&key)?);
        self.entries.push(Entry {
            key,
            value: value.clone(),
            is_used: true,
        });
        Ok(value)
    }

    /// Drops the values that nobody has asked for since the last sweep.
    pub fn sweep(&mut self) {
        self.entries
            .retain_mut(|entry| std::mem::take(&mut entry.is_used));
    }

    /// Drops all but the values whose key is `wanted`.
    pub fn retain(&mut self, wanted: impl Fn(&Key) -> bool) {
        self.entries.retain(|entry| wanted(&entry.key));
    }
}
