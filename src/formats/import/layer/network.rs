//! From a layer's features to arcs.

use super::super::lines::{self, Joining, Line};
use super::super::notes::Tally;
use super::super::records::{Dialect, Fields, Records, Role, Row, Tagged, fold};
use super::super::street::{Direction, Street, Streets, yes_or_no};
use super::super::{Draft, Import, Notes, Source, finite, osm};
use super::Survey;
use crate::model::limits::{TASKS, at_most};
use crate::{Arc, Result};

/// In metres: enough for digitising slips, and too little to join two carriageways.
const SNAP: f64 = 1.0;
/// In metres: no road passes under another with less headroom.
const CLEARANCE: f64 = 3.0;

/// A feature that a vehicle may use.
struct Kept {
    /// Its index among the features that have lines.
    at: usize,
    street: Street,
    levels: [i8; 2],
    layer: i8,
}

impl Survey {
    pub fn into_draft(mut self, import: &Import, notes: &mut Notes) -> Result<Draft> {
        notes.extend(self.layer.lineless.note("features left out, being points, areas or without geometry"));
        let tagged = Tagged::find(&self.layer.headings, |column, see| {
            self.layer.features.iter().filter_map(|feature| self.layer.value(feature, column)).for_each(see);
        });
        let fields = self.fields(import)?;
        let mut records = Records::new(&fields, tagged.as_ref(), Direction::Both, import, notes)?;
        let kept = self.streets(&mut records)?;
        let credit = records.is_from_osm().then(|| osm::CREDIT.to_owned());
        records.report(notes)?;

        let (mut lines, mut owners) = (Vec::new(), Vec::new());
        for feature in &kept {
            for line in &mut self.layer.lines[self.layer.features[feature.at].lines.clone()] {
                lines.push(Line { levels: feature.levels, layer: feature.layer, ..std::mem::take(line) });
                owners.push(&feature.street);
            }
        }
        // Splitting, the slow part, can only add to the count.
        at_most("required arcs", owners.iter().filter(|street| street.class > 0).count(), TASKS)?;
        let joining = Joining {
            snap: import.snap.unwrap_or(SNAP),
            ends_only: import.ends_only || self.node_columns.is_some(),
            barriers: if tagged.is_some() && !import.ignore_access { &self.layer.barriers } else { &[] },
            clearance: (CLEARANCE / self.frame.height_unit()) as f32,
        };
        let flatten = self.frame.flattener(lines.first().map_or([0.0; 2], |line| line.points[0]));
        let mut streets = Streets::default();
        let network = lines::split(&lines, flatten, &joining, |line, ends, geometry| {
            let arc =
                owners[line].arc(ends.map(|node| node.index().into()), self.frame.metres(&geometry), import);
            streets.push(Arc { geometry, ..arc }, owners[line])
        })?;
        let advice = self.report(&joining, &network.crossings, notes);

        let mut draft = Draft { advice: Some(advice), ..streets.into_draft(Source::Layer) };
        draft.builder.nodes =
            network.junctions.into_iter().map(|(node, at)| (node.index().into(), at)).collect();
        draft.builder.credit = credit;
        self.frame.describe(&mut draft.builder);
        Ok(draft)
    }

    fn fields(&self, import: &Import) -> Result<Fields> {
        let headings = &self.layer.headings;
        let mut options = Dialect::of(headings).options(headings, import);
        for (end, heading) in [Role::From, Role::To].into_iter().zip(self.node_headings().unwrap_or(["", ""]))
        {
            options.fields.entry(end).or_insert_with(|| heading.to_owned());
        }
        options.fields.insert(Role::Geometry, String::new());
        Fields::new(headings.clone(), Source::Layer, &options)
    }

    fn streets(&self, records: &mut Records) -> Result<Vec<Kept>> {
        let (fields, mut kept) = (records.fields, Vec::new());
        for (at, feature) in self.layer.features.iter().enumerate() {
            let cells: Vec<_> = self.layer.cells(feature).collect();
            let (row, index) = (Row(&cells), feature.index.to_string());
            let street = records.street(&index, row).map_err(|error| error.at(format!("feature {index}")))?;
            let Some(mut street) =
                street.filter(|street| !records.is_twin(street, row, || self.metres(feature)))
            else {
                continue;
            };
            street.id.get_or_insert_with(|| feature.id.as_deref().map_or(index, str::to_owned));
            let level = |role| fields.given(role, row).and_then(level);
            let is = |role| fields.given(role, row).is_some_and(is_set);
            let layer = level(Role::Layer).filter(|&layer| layer != 0);
            let layer = layer.unwrap_or(i8::from(is(Role::Bridge)) - i8::from(is(Role::Tunnel)));
            let letter = |role| fields.given(role, row).and_then(letter_level);
            let levels =
                [Role::FromLevel, Role::ToLevel].map(|end| level(end).or_else(|| letter(end)).unwrap_or(0));
            kept.push(Kept { at, street, levels, layer });
        }
        Ok(kept)
    }

    /// Notes how the lines were joined, and returns what to try if the network is in pieces.
    fn report(&self, joining: &Joining, crossings: &[[f64; 2]], notes: &mut Notes) -> String {
        let mut places = Tally::default();
        crossings.iter().for_each(|[x, y]| places.add(format_args!("{x:.6},{y:.6}")));
        notes.extend(
            places.note("places where lines touch, but their node numbers or levels show no junction"),
        );
        if !joining.barriers.is_empty() {
            let count = joining.barriers.len();
            notes.push(format!("barriers, which no vehicle passes unless you set --ignore-access: {count}"));
        }
        if self.node_columns.is_some() {
            return "Lines are joined where their node numbers agree; to join them wherever they touch, set \
                    --columns from=,to="
                .into();
        }
        format!("Ends are joined within {} m; if the lines have wider gaps, raise --snap.", joining.snap)
    }
}

/// A small whole number. Larger ones are elevations, or codes for no value.
fn level(text: &str) -> Option<i8> {
    finite(text).filter(|level| level.fract() == 0.0 && (-8.0..=8.0).contains(level)).map(|level| level as i8)
}

/// New York's levels run from A to Z, and M is the ground.
fn letter_level(text: &str) -> Option<i8> {
    let &[letter @ b'A'..=b'Z'] = text.as_bytes() else { return None };
    Some(letter as i8 - b'M' as i8)
}

/// Whether a `bridge` or `tunnel` field says so. It may name the kind, such as `viaduct`.
fn is_set(text: &str) -> bool {
    yes_or_no(text).unwrap_or_else(|| !["f", "none", "nan", "buildingpassage"].contains(&fold(text).as_str()))
}
