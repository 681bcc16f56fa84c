//! A property test that sends the viewer random keys, clicks and sizes.

use proptest::prelude::*;
use strum::VariantArray;

use super::*;
use crate::fixtures::seeded;

#[derive(Clone, Debug)]
#[rustfmt::skip]
enum Gesture {
    Press(char),
    Click { column: u16, row: u16 },
    Mouse { kind: MouseEventKind, column: u16, row: u16 },
    Resize { columns: u16, rows: u16 },
    Wait,
    Rest,
}

fn gestures() -> impl Strategy<Value = Gesture> {
    // Saving would write a file, by its key or from the palette, and a reload would only cost time.
    let printable = (' '..='~').filter(|key| !"p:L".contains(*key));
    let keys: Vec<_> = printable.chain("←→↑↓←→↑↓\t\t\n\n⎋⌫⇱⇲".chars()).collect();
    let mouse_kinds = vec![
        MouseEventKind::ScrollUp,
        MouseEventKind::ScrollDown,
        MouseEventKind::Down(MouseButton::Left),
        MouseEventKind::Drag(MouseButton::Left),
    ];
    prop_oneof![
        32 => prop::sample::select(keys).prop_map(Gesture::Press),
        8 => (0..80_u16, 0..40_u16).prop_map(|(column, row)| Gesture::Click { column, row }),
        4 => (prop::sample::select(mouse_kinds), 0..80_u16, 0..40_u16)
            .prop_map(|(kind, column, row)| Gesture::Mouse { kind, column, row }),
        2 => (0..90_u16, 0..40_u16).prop_map(|(columns, rows)| Gesture::Resize { columns, rows }),
        2 => (0..4_u16, 0..4_u16).prop_map(|(columns, rows)| Gesture::Resize { columns, rows }),
        2 => Just(Gesture::Resize { columns: 70, rows: 20 }),
        2 => Just(Gesture::Wait),
        1 => Just(Gesture::Rest),
    ]
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn nothing_panics_or_puts_a_control_character_on_the_screen(
        run in prop::collection::vec(gestures(), 1..500),
        has_pixels in any::<bool>(),
    ) {
        let panels = Panel::VARIANTS.iter().copied().filter(|&panel| panel != Panel::Table).collect();
        let bsp_lesson = lessons_from("bsp", None);
        let entries = vec![bsp_lesson.entries[bsp_lesson.first].clone(), built_in("walls"), built_in("glass")];
        let mut driver = Driver::with(&Config { panels, first: 1, ..config(entries) }, 70, 20);
        if has_pixels {
            driver.give_pixels();
        }
        for gesture in run {
            match gesture {
                Gesture::Press(key) => driver.press(&key.to_string()),
                Gesture::Click { column, row } => driver.click(column, row),
                Gesture::Mouse { kind, column, row } => driver.mouse(kind, column, row),
                Gesture::Resize { columns, rows } => driver.resize(columns, rows),
                Gesture::Wait => driver.wait(Duration::from_millis(50)),
                Gesture::Rest => driver.wait(Duration::from_millis(130)),
            };
            prop_assert!(!driver.screen().contains(|character: char| character.is_control() && character != '\n'));
        }
    }
}
