//! Each class's completion against the fleet's size, as SVG.

use super::Study;
use crate::chart::{self, Axis, label};
use hdcarp::internal::{class_colour, figure, tidy};

const SIZE: [f64; 2] = [780.0, 460.0];
/// The plotted area: left and right, and bottom and top.
const AREA: [[f64; 2]; 2] = [[70.0, 620.0], [400.0, 50.0]];
const LINE_HEIGHT: f64 = 20.0;
const GREY: &str = "#444";

pub fn render(study: &Study) -> String {
    let (instance, clock) = (study.instance, study.clock);
    let [[left, right], [bottom, top]] = AREA;
    let title =
        instance.name().map_or(String::new(), |name| format!("{name}: ")) + "completion by fleet size";
    let mut svg = chart::begin(SIZE, &title);
    svg += &format!(
        "<g font-weight=\"bold\" font-size=\"15\">{}</g>\n",
        label([left, 28.0], "start", "black", &title)
    );

    let deadlines = instance.class_rules().iter().filter(|rule| rule.class as usize <= instance.classes());
    let deadlines: Vec<_> =
        deadlines.filter_map(|rule| Some((rule.class as usize, rule.deadline?))).collect();
    let times = study.plans().flat_map(|(_, plan)| plan.completion.iter().copied());
    let times: Vec<f64> =
        times.chain(deadlines.iter().map(|rule| rule.1)).map(|time| clock.elapsed(time)).collect();
    let latest = times.iter().copied().fold(0.0, f64::max);
    let least_step = if latest > 0.0 { 10f64.powf(latest.log10().floor() - 1.0) } else { 1.0 };
    let x = Axis::new(study.trials.iter().map(|trial| trial.size as f64), 1.0, [left + 20.0, right - 20.0]);
    let y = Axis::new([0.0, latest].into_iter(), least_step, AREA[1]);
    svg += &grid(&x, &y, if clock.in_minutes { "done after, minutes" } else { "done after" });

    for trial in study.trials.iter().filter(|trial| trial.outcome.is_err()) {
        svg += &label([x.place(trial.size as f64), bottom - 8.0], "middle", GREY, "no plan");
    }
    for &(class, deadline) in &deadlines {
        let (height, colour) = (y.place(clock.elapsed(deadline)), class_colour(class));
        svg += &format!(
            "<path d=\"M{left} {height:.1}H{right}\" stroke=\"{colour}\" stroke-dasharray=\"6 4\"/>\n"
        );
        svg += &label([right - 4.0, height - 5.0], "end", &colour, &format!("class {class} deadline"));
    }
    for class in 1..=instance.classes() {
        let key = [right + 24.0, top + LINE_HEIGHT * (instance.classes() - class) as f64];
        svg += &curve(study, class, [&x, &y], key);
    }
    svg + "</svg>\n"
}

fn grid(x: &Axis, y: &Axis, y_name: &str) -> String {
    let [[left, right], [bottom, top]] = AREA;
    let mut svg = label([(left + right) / 2.0, bottom + 42.0], "middle", "black", "vehicles");
    let upright = label([-(top + bottom) / 2.0, 22.0], "middle", "black", y_name);
    svg += &format!("<g transform=\"rotate(-90)\">{upright}</g>\n");
    for (size, at) in x.ticks() {
        svg += &format!("<path d=\"M{at:.1} {bottom}v5\" stroke=\"{GREY}\"/>");
        svg += &label([at, bottom + 20.0], "middle", GREY, &size.to_string());
    }
    for (time, at) in y.ticks() {
        svg += &format!(
            "<path d=\"M{left} {at:.1}H{right}\" stroke=\"{}\"/>",
            if time == 0.0 { GREY } else { "#ddd" }
        );
        svg += &label([left - 8.0, at + 4.0], "end", GREY, &tidy(time).to_string());
    }
    svg
}

/// One class's line and points, and its entry in the legend at `key`.
fn curve(study: &Study, class: usize, [x, y]: [&Axis; 2], key: [f64; 2]) -> String {
    let colour = class_colour(class);
    let (mut line, mut dots) = (String::new(), String::new());
    for (size, plan) in study.plans() {
        let time = study.clock.elapsed(plan.completion[class - 1]);
        let [across, up] = [x.place(size as f64), y.place(time)];
        line += &format!("{across:.1},{up:.1} ");
        dots += &format!(
            "<circle cx=\"{across:.1}\" cy=\"{up:.1}\" r=\"4\"><title>{size}: {}</title></circle>\n",
            figure(time)
        );
    }
    format!(
        "<g fill=\"{colour}\"><polyline points=\"{line}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"2\"/>\n\
         {dots}<circle cx=\"{}\" cy=\"{}\" r=\"4\"/></g>\n{}",
        key[0],
        key[1],
        label([key[0] + 10.0, key[1] + 4.0], "start", "black", &format!("class {class}"))
    )
}
