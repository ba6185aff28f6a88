//! The race's ratios as an SVG chart, on a logarithmic axis.

use crate::table::Table;
use anyhow::Result;

const WIDTH: usize = 920;
const TOP: usize = 72;
const ROW_HEIGHT: usize = 22;
const AXIS_LEFT: f64 = 350.0;
const AXIS_WIDTH: f64 = 320.0;
const MOST_TICKS: f64 = 6.0;
const RATIO_COLUMN: f64 = 730.0;

fn label(x: f64, y: usize, anchor: &str, text: &str) -> String {
    format!("<text x='{x:.1}' y='{y}' text-anchor='{anchor}'>{text}</text>\n")
}

fn block(left: f64, top: usize, width: f64, height: usize, colour: &str) -> String {
    format!(
        "<rect x='{left:.1}' y='{top}' width='{width:.1}' height='{height}' fill='{colour}'/>\n"
    )
}

pub fn draw(race: &Table) -> Result<String> {
    let (works, peers) = (race.column("work")?, race.column("fastest peer")?);
    let written = race.column("ratio")?;
    let ratios: Vec<f64> =
        written.iter().map(|(_, cell)| cell.parse()).collect::<Result<_, _>>()?;
    let low = ratios.iter().copied().fold(1.0, f64::min).max(0.01).log2().floor();
    let high = ratios.iter().copied().fold(2.0, f64::max).log2().ceil();
    let x = |ratio: f64| AXIS_LEFT + AXIS_WIDTH * (ratio.log2().max(low) - low) / (high - low);
    let bottom = TOP + ROW_HEIGHT * ratios.len();
    let height = bottom + 32;

    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{WIDTH}' height='{height}' \
         viewBox='0 0 {WIDTH} {height}' font-family='sans-serif' font-size='13' fill='#222'>\n"
    );
    svg += &block(0.0, 0, WIDTH as f64, height, "#fff");
    let heading = "libtrawl beside the fastest specialist for each job";
    svg += &format!("<text x='16' y='26' font-size='16' font-weight='bold'>{heading}</text>\n");
    let legend = "Its throughput over the peer’s, on one thread. At 1× they are level.";
    svg += &label(16.0, 48, "start", legend);
    let tick_step = ((high - low) / MOST_TICKS).ceil() as i32;
    for power in (low as i32..=high as i32).filter(|power| power % tick_step == 0) {
        let tick = 2f64.powi(power);
        let colour = if power == 0 { "#888" } else { "#e2e2e2" };
        svg += &block(x(tick), TOP - 4, 1.0, bottom - TOP + 8, colour);
        svg += &label(x(tick), bottom + 20, "middle", &format!("{tick}×"));
    }
    for (row, &ratio) in ratios.iter().enumerate() {
        let colour = if ratio >= 1.0 { "#5b9bd5" } else { "#ed9b40" };
        let (top, level, end) = (TOP + row * ROW_HEIGHT, x(1.0), x(ratio));
        let baseline = top + 16;
        svg += &label(AXIS_LEFT - 12.0, baseline, "end", works[row].1);
        svg += &block(level.min(end), top + 5, (end - level).abs(), 14, colour);
        svg += &label(RATIO_COLUMN, baseline, "end", &format!("{}×", written[row].1));
        svg += &label(RATIO_COLUMN + 12.0, baseline, "start", peers[row].1);
    }
    Ok(svg + "</svg>\n")
}
