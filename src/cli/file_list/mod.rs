//! The files of `-f` and `-F`, which list a design's files and options as simulators take them.
//!
//! | file | its job |
//! |---|---|
//! | `named` | the files and lists of the command line, in their order |
//! | `words` | a list's text as words, without comments and quotes, and with variables filled in |
//! | `listing` | what the words ask for |

mod listing;
mod named;
mod words;

pub use self::listing::Listing;
pub use self::named::NamedFiles;
