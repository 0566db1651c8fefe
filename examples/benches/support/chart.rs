//! Bar charts as SVG.

use std::fmt::Write;

const COLOURS: [&str; 4] = ["#1f6fb4", "#e08a1e", "#3a9a55", "#8e5bb5"];
const LABELS: f64 = 190.0;
const BARS: f64 = 290.0;
const BAR: f64 = 12.0;

/// Groups of horizontal bars on one scale.
pub struct Panel {
    pub title: String,
    /// A label, and a value for each series that has one.
    pub groups: Vec<(String, Vec<Option<f64>>)>,
}

/// Writes panels, two abreast, into the folder that `CHARTS` names, if it is set.
pub fn save(name: &str, series: &[&str], panels: &[Panel]) {
    let Some(folder) = std::env::var_os("CHARTS") else { return };
    let step = BAR * series.len() as f64 + 9.0;
    let height =
        40.0 + step * panels.iter().map(|panel| panel.groups.len()).max().unwrap_or(0) as f64;
    let (width, total) = (
        (LABELS + BARS) * panels.len().min(2) as f64,
        36.0 + height * panels.len().div_ceil(2) as f64,
    );
    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{total}' font-family='sans-serif' font-size='11'>\n\
         <rect width='100%' height='100%' fill='white'/>\n"
    );
    for (index, name) in series.iter().enumerate() {
        bar(&mut svg, (14.0 + 150.0 * index as f64, 12.0), 14.0, index, name);
    }
    for (index, panel) in panels.iter().enumerate() {
        let (left, top) =
            ((LABELS + BARS) * (index % 2) as f64, 50.0 + height * (index / 2) as f64);
        text(&mut svg, (left + 14.0, top), "font-weight='bold' font-size='12'", &panel.title);
        let longest = panel
            .groups
            .iter()
            .flat_map(|group| group.1.iter().flatten())
            .fold(0.0, |a, &b| f64::max(a, b));
        for (row, (label, values)) in panel.groups.iter().enumerate() {
            let top = top + 12.0 + step * row as f64;
            text(&mut svg, (left + LABELS - 8.0, top + step / 2.0), "text-anchor='end'", label);
            for (index, value) in
                values.iter().enumerate().filter_map(|(index, value)| Some((index, (*value)?)))
            {
                let length = (BARS - 50.0) * value / longest;
                bar(
                    &mut svg,
                    (left + LABELS, top + BAR * index as f64),
                    length,
                    index,
                    &format!("{value:.1}"),
                );
            }
        }
    }
    std::fs::write(std::path::Path::new(&folder).join(name), svg + "</svg>\n")
        .expect("the chart can be written");
}

fn bar(svg: &mut String, (x, y): (f64, f64), length: f64, series: usize, label: &str) {
    let _ = writeln!(
        svg,
        "<rect x='{x}' y='{y}' width='{length:.1}' height='{}' fill='{}'/>",
        BAR - 1.0,
        COLOURS[series]
    );
    text(svg, (x + length + 4.0, y + BAR - 2.5), "", label);
}

fn text(svg: &mut String, (x, y): (f64, f64), attributes: &str, content: &str) {
    let content = content.replace('&', "&amp;").replace('<', "&lt;");
    let _ = writeln!(svg, "<text x='{x:.1}' y='{y:.1}' {attributes}>{content}</text>");
}
