//! What lies between the program and the terminal.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Route {
    Direct,
    /// It keeps sixels itself, and hands kitty's images on to be shown wherever placeholder characters stand.
    Tmux,
}
