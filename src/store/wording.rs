//! Short lists for notes.

/// A longer list hides the sentence that it is in.
const MOST_LISTED: usize = 8;

/// Such as "a, b, c", or "a, b, … h and 3 more".
pub fn listed<T: AsRef<str>>(items: impl IntoIterator<Item = T>) -> String {
    let mut items = items.into_iter();
    let shown: Vec<T> = items.by_ref().take(MOST_LISTED).collect();
    let shown: Vec<&str> = shown.iter().map(T::as_ref).collect();
    match items.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}
