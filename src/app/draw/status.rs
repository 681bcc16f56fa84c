//! The bottom row: what is on show on the left, and the keys that matter now on the right.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Stylize;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use super::theme;
use crate::app::Panel;
use crate::app::action::Mode;
use crate::app::state::State;
use crate::scene::Scene;
use crate::words::{brief, counted};

/// A key, and what it does.
type Hint = (&'static str, &'static str);

const ALWAYS: [Hint; 2] = [("?", "keys"), ("q", "quit")];

pub(super) fn draw(state: &State, area: Rect, buffer: &mut Buffer) {
    let mut hints = hints(state);
    let (is_usual, width) = (
        state.mode == Mode::Orbit && state.panels.focus.is_none() && state.lab.playback.is_none(),
        usize::from(area.width),
    );
    let mut facts = facts(state, width);
    let render_hints = |hints: &[Hint]| -> Line {
        hints
            .iter()
            .chain(&ALWAYS)
            .flat_map(|(key, does)| {
                [Span::styled(*key, theme::ACCENT), Span::styled(format!(" {does}  "), theme::LABEL)]
            })
            .collect()
    };
    let render_facts = |facts: &[Span<'static>]| -> Line {
        facts.iter().flat_map(|fact| [Span::raw(" "), fact.clone(), Span::raw(" ")]).collect()
    };
    // In an unusual mode its keys matter more than the figures do.
    while render_facts(&facts).width() + render_hints(&hints).width() + 2 > width {
        if !is_usual && facts.len() > 1 {
            facts.pop();
        } else if hints.pop().is_none() {
            return render_facts(&facts).render(area, buffer);
        }
    }
    render_hints(&hints).right_aligned().render(area, buffer);
    render_facts(&facts).render(area, buffer);
}

fn facts(state: &State, width: usize) -> Vec<Span<'static>> {
    if let Some(message) = &state.message {
        return vec![message.clone().bold()];
    }
    let title = super::wrapped(&state.shelf.title(), width / 3).swap_remove(0).bold();
    let Some(model) = &state.model else { return vec![title] };
    let milliseconds = state.frame_time.as_secs_f64() * 1e3;
    let optional = [
        state
            .shelf
            .progress()
            .map(|progress| Span::styled(format!("{}…", progress.phase().name.to_lowercase()), theme::ACCENT)),
        state.link_rate.map(|rate| Span::styled(format!("{:.1} Mbit/s", rate * 8e-6), theme::WARNING)),
        Some(model.warnings().len())
            .filter(|&count| count > 0)
            .map(|count| Span::styled(format!("! {}", counted(count, "warning")), theme::WARNING)),
    ];
    let time = format!("{milliseconds:.*} ms", usize::from(milliseconds < 10.0));
    [
        title,
        size(model.scene()).into(),
        state.preset.settings.visibility.method.to_string().into(),
        Span::styled(time, theme::LABEL),
    ]
    .into_iter()
    .chain(optional.into_iter().flatten())
    .collect()
}

fn size(scene: &Scene) -> String {
    let kinds = [(scene.triangles.len(), "triangles"), (scene.points.len(), "points"), (scene.lines.len(), "lines")];
    kinds
        .iter()
        .find(|(count, _)| *count > 0)
        .map(|(count, kind)| format!("{} {kind}", brief(*count)))
        .unwrap_or_default()
}

/// The most useful first.
fn hints(state: &State) -> Vec<Hint> {
    match (state.panels.focus, state.mode) {
        _ if state.objects.is_typing => vec![("Enter", "done"), ("Esc", "cancel")],
        (Some(Panel::Bsp), _) => vec![("↑↓", "select"), ("←→", "fold"), ("z", "enlarge"), ("Esc", "back")],
        (Some(Panel::Objects), _) => {
            vec![("/", "search"), ("h", "hide"), ("i", "isolate"), ("f", "frame"), ("Esc", "back")]
        }
        (Some(_), _) => vec![("z", "enlarge"), ("Tab", "next"), ("Esc", "back")],
        (_, Mode::Fly) => vec![("wasd", "walk"), ("←→↑↓", "look"), ("Esc", "land"), ("PgUp/Dn", "rise")],
        (_, Mode::Crosshair) => vec![("←→↑↓", "aim"), ("Enter", "pick"), ("Esc", "back")],
        (_, Mode::Move) => vec![("←→↑↓ws", "move"), ("r", "put back"), ("Esc", "done")],
        _ if state.lab.playback.is_some() => {
            vec![
                (
                    "Space",
                    if state.lab.playback.as_ref().is_some_and(|playback| playback.is_playing) {
                        "pause"
                    } else {
                        "play"
                    },
                ),
                (",.", "step"),
                ("<>", "speed"),
                ("l", "leave"),
                ("M", "method"),
            ]
        }
        _ => {
            let next = state.shelf.has_others().then_some(("n", "next"));
            let usual = [
                ("←→↑↓", "orbit"),
                ("+-", "zoom"),
                ("click", "pick"),
                ("Tab", "panels"),
                ("m", "method"),
                ("r", "reset"),
            ];
            next.filter(|_| state.shelf.lesson().is_some())
                .into_iter()
                .chain(usual)
                .chain(next.filter(|_| state.shelf.lesson().is_none()))
                .collect()
        }
    }
}
