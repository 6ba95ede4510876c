//! Pictures. One renderer serves the CLI, the API and the explorer.

mod canvas;
pub(crate) mod chart;
mod explanation;
mod graphol;
mod path;
mod path_svg;

pub(crate) use canvas::STYLE;
pub(crate) use explanation::explanation;
pub(crate) use graphol::Drawing;
pub(crate) use path::Picture;
pub(crate) use path_svg::Links;
