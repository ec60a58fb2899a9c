//! The pages of `check --html` and `run --html`. Each is one file: its data as JSON, and the script
//! in `page/` that draws it. `page/data.d.ts` describes the JSON.

mod check;
mod destination;
mod html;
mod run;
mod tables;

pub use check::page as check_page;
pub use destination::Destination;
pub use run::Recording;
