//! The race's ratios as an SVG chart, on a logarithmic axis.

use crate::table::figure;

const WIDTH: usize = 860;
const TOP: usize = 72;
const ROW_HEIGHT: usize = 24;
const AXIS_LEFT: f64 = 140.0;
const AXIS_WIDTH: f64 = 500.0;
const MOST_TICKS: f64 = 10.0;
const RATIO_COLUMN: f64 = 700.0;

pub struct Ratio {
    pub row: &'static str,
    pub peer: &'static str,
    pub value: f64,
    pub bar: f64,
    pub goal: Option<f64>,
}

fn label(x: f64, y: usize, anchor: &str, text: &str) -> String {
    format!("<text x='{x:.1}' y='{y}' text-anchor='{anchor}'>{text}</text>\n")
}

fn block(left: f64, top: usize, width: f64, height: usize, colour: &str) -> String {
    format!(
        "<rect x='{left:.1}' y='{top}' width='{width:.1}' height='{height}' fill='{colour}'/>\n"
    )
}

pub fn draw(title: &str, ratios: &[Ratio]) -> String {
    let values = ratios.iter().flat_map(|r| [r.value, r.goal.unwrap_or(r.bar)]);
    let low = values.clone().fold(1.0, f64::min).log2().floor();
    let high = values.fold(2.0, f64::max).log2().ceil();
    let x = |ratio: f64| AXIS_LEFT + AXIS_WIDTH * (ratio.log2() - low) / (high - low);
    let bottom = TOP + ROW_HEIGHT * ratios.len();
    let height = bottom + 32;

    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{WIDTH}' height='{height}' \
         viewBox='0 0 {WIDTH} {height}' font-family='sans-serif' font-size='13' fill='#222'>\n"
    );
    svg += &block(0.0, 0, WIDTH as f64, height, "#fff");
    let heading = format!("{title}: libtrawl’s throughput over that of the fastest peer");
    svg += &format!("<text x='16' y='26' font-size='16' font-weight='bold'>{heading}</text>\n");
    let mut legend = String::from("Blue meets its bar, orange does not. Black mark: the bar.");
    if ratios.iter().any(|ratio| ratio.goal.is_some()) {
        legend += " Green mark: the goal.";
    }
    svg += &label(16.0, 48, "start", &legend);
    let tick_step = ((high - low) / MOST_TICKS).ceil() as i32;
    for power in (low as i32..=high as i32).filter(|power| power % tick_step == 0) {
        let tick = 2f64.powi(power);
        let colour = if power == 0 { "#888" } else { "#e2e2e2" };
        svg += &block(x(tick), TOP - 4, 1.0, bottom - TOP + 8, colour);
        svg += &label(x(tick), bottom + 20, "middle", &format!("{tick}×"));
    }
    for (top, ratio) in (TOP..).step_by(ROW_HEIGHT).zip(ratios) {
        let met = ratio.value >= ratio.bar;
        let colour = if met { "#5b9bd5" } else { "#ed9b40" };
        let (level, end, baseline) = (x(1.0), x(ratio.value), top + 16);
        svg += &label(AXIS_LEFT - 12.0, baseline, "end", ratio.row);
        svg += &block(level.min(end), top + 5, (end - level).abs(), 14, colour);
        svg += &block(x(ratio.bar) - 1.0, top + 2, 2.0, 20, "#000");
        if let Some(goal) = ratio.goal {
            svg += &block(x(goal) - 1.0, top + 2, 2.0, 20, "#1a8a3c");
        }
        let times = figure(ratio.value) + "×";
        svg += &label(RATIO_COLUMN, baseline, "end", &times);
        svg += &label(RATIO_COLUMN + 12.0, baseline, "start", ratio.peer);
    }
    svg + "</svg>\n"
}
