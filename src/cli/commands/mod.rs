//! The list of commands. Each has a file here, with its own flags and its `run` function.

pub(super) mod bench;
pub(super) mod bsp;
pub(super) mod check;
pub(super) mod compare;
pub(super) mod info;
pub(super) mod lesson;
pub(super) mod pick;
pub(super) mod render;
pub(super) mod viewer;

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Draw one picture: text for the terminal, a PNG, a GIF, or arrays of depths and faces
    Render(render::RenderArgs),
    /// Say what is at a pixel
    Pick(pick::PickArgs),
    /// Say what a file holds
    Info(info::InfoArgs),
    /// Find holes, flipped faces, self-intersections and other defects
    Check(check::CheckArgs),
    /// Describe the model's BSP tree
    Bsp(bsp::BspArgs),
    /// Time frames that circle the model
    Bench(bench::BenchArgs),
    /// Run all eight hidden-surface methods on one view
    Compare(compare::CompareArgs),
    /// Open a lesson on hidden-surface removal
    Lesson(lesson::LessonArgs),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
    /// Print the manual page
    Man,
}
