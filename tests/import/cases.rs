//! Small invented files, each of a kind that real ones come in, whose right reading is known.

use crate::{assert_noted, assert_refused, fixture, read};
use hdcarp::{Arc, Instance, Options};
use std::collections::BTreeSet;

fn file(name: &str) -> Vec<u8> {
    fixture(&format!("cases/{name}"))
}

fn tasks(instance: &Instance) -> usize {
    instance.arcs().iter().filter(|arc| arc.class > 0).count()
}

fn km(instance: &Instance) -> f64 {
    instance.arcs().iter().map(|arc| arc.demand).sum()
}

fn one_way(instance: &Instance) -> usize {
    instance.arcs().iter().filter(|arc| !arc.two_way).count()
}

fn nodes(instance: &Instance) -> usize {
    instance.arcs().iter().flat_map(|arc| [&arc.from, &arc.to]).collect::<BTreeSet<_>>().len()
}

fn distinct(instance: &Instance, text: fn(&Arc) -> Option<&str>) -> Vec<&str> {
    instance.arcs().iter().filter_map(text).collect::<BTreeSet<_>>().into_iter().collect()
}

fn first_completion(instance: &Instance) -> f64 {
    hdcarp::solve(instance, &Options::new()).unwrap().completion[0]
}

/// The right values are rounded, and from an ellipsoid.
#[track_caller]
fn assert_about(value: f64, expected: f64) {
    assert!((value - expected).abs() <= 0.007 * expected, "{value} is not {expected}");
}

#[test]
fn turn_restrictions_hold() {
    let map = read(file("no_left_turn.osm"), "depot=1");
    assert_about(first_completion(&map), 2.22);
}

#[test]
fn a_lorry_cannot_pass_a_bollard() {
    let map = read(file("bollard.osm"), "depot=1");
    assert_about(first_completion(&map), 2.22);
}

#[test]
fn node_numbers_and_levels_tell_a_bridge_from_a_junction() {
    let map = read(file("overpass_shared_vertex.geojson"), "depot=3,55.0025");
    assert_about(first_completion(&map), 3.19);
}

#[test]
fn osm_tags_mean_the_same_in_geojson() {
    let map = read(file("osm_tags.geojson"), "class-field=highway class-map=primary=1 depot=3,55");
    assert_about(first_completion(&map), 7.64);
}

#[test]
fn osmnx_twins_are_one_street() {
    let map = read(file("osmnx_twins.geojson"), "");
    assert_eq!(tasks(&map), 1);
}

#[test]
fn blank_priorities_are_counted() {
    assert_noted(file("blank_class.geojson"), "class-field=rank", "blank, and that are not served: 2");
    let map = read(file("blank_class.geojson"), "class-field=rank");
    assert_eq!(tasks(&map), 2);
}

#[test]
fn a_star_stands_for_every_other_priority() {
    let map = read(file("blank_class.geojson"), "class-field=rank class-map=1=1,2=2,*=3");
    assert_eq!(tasks(&map), 4);
}

#[test]
fn a_field_that_looks_like_a_direction_is_named() {
    assert_noted(file("direction_field.geojson"), "", "--oneway-field \"Direction\"");
}

#[test]
fn limits_may_be_in_mph() {
    let map = read(file("speed_mph.geojson"), "columns=speed=SPEEDLIMIT speed-unit=mph depot=3,55");
    assert_about(first_completion(&map), 5.93);
}

#[test]
fn a_state_plane_is_in_feet() {
    let map = read(file("stateplane_feet.geojson"), "");
    assert_about(km(&map), 1.609);
}

#[test]
fn lengths_are_those_on_the_ground() {
    let map = read(file("world_mercator.geojson"), "");
    assert_about(km(&map), 1.0);
}

#[test]
fn one_page_of_an_arcgis_layer_is_refused() {
    assert_refused(file("truncated_arcgis.geojson"), "", "incomplete");
}

#[test]
fn letter_case_of_keys_matters_in_no_feature() {
    let map = read(file("mixed_case_keys.geojson"), "");
    assert_eq!(tasks(&map), 2);
    assert_eq!(one_way(&map), 1);
}

#[test]
fn topojson_is_read() {
    let map = read(file("topo.topojson"), "");
    assert_about(km(&map), 0.638);
}

#[test]
fn esri_json_is_read() {
    let map = read(file("esri.json"), "");
    assert_about(km(&map), 0.638);
    assert_eq!(distinct(&map, |arc| arc.name.as_deref()), ["Alder Road"]);
}

#[test]
fn a_feature_to_a_line_is_read() {
    // Nothing leads into its one-way street, so it is read as `hdcarp convert` reads it.
    let map = read(
        file("seq_lines.geojsonl"),
        "class-field=highway class-map=tertiary=1,residential=2 keep-stranded",
    );
    assert_eq!(tasks(&map), 2);
}

#[test]
fn cross_streets_beside_wkt_are_no_nodes() {
    let map = read(file("wkt_from_to.csv"), "");
    assert_about(km(&map), 2.388);
    assert_eq!(nodes(&map), 4);
}

#[test]
fn a_negative_cost_forbids_its_direction() {
    let map = read(file("pgrouting_wrong_way.csv"), "depot=1");
    assert_about(first_completion(&map), 6.0);
}

#[test]
fn an_open_quote_swallows_no_rows() {
    assert_refused(file("open_quote.csv"), "", "a quote opens here");
}

#[test]
fn a_quoted_cell_may_have_several_lines() {
    let map = read(file("multiline_cell.csv"), "");
    assert_eq!(tasks(&map), 2);
}

#[test]
fn a_row_that_is_commented_out_is_no_street() {
    let map = read(file("comment_row.csv"), "");
    assert_eq!(tasks(&map), 1);
}

#[test]
fn a_quote_may_follow_a_space() {
    let map = read(file("space_quote.csv"), "");
    assert_eq!(distinct(&map, |arc| arc.name.as_deref()), ["Church, Upper", "Mill Road"]);
}

#[test]
fn an_exact_heading_wins_over_one_with_a_unit() {
    let map = read(file("chainage.csv"), "depot=yard");
    assert_eq!(tasks(&map), 3);
    assert_eq!(nodes(&map), 4);
}

#[test]
fn ambiguous_thousands_are_refused() {
    assert_refused(file("tab_thousands.tsv"), "", "--decimal");
}

#[test]
fn a_blank_time_is_noted() {
    assert_noted(file("blank_time.csv"), "", "rows without a time");
}

#[test]
fn nodes_that_differ_in_letter_case_are_noted() {
    assert_noted(file("node_case.csv"), "", "letter case");
}

#[test]
fn only_the_latest_version_counts() {
    let map = read(file("history.osm"), "");
    assert_about(km(&map), 1.0);
    assert_eq!(distinct(&map, |arc| arc.name.as_deref()), ["New name"]);
}

#[test]
fn access_may_depend_on_the_direction() {
    let map = read(file("directional_access.osm"), "");
    assert_eq!(one_way(&map), 4);
}

#[test]
fn a_lorry_s_own_speed_limit_comes_first() {
    let map = read(file("maxspeed_order.osm"), "");
    assert_about(map.arcs().iter().map(|arc| arc.time).sum(), 7.0);
}

#[test]
fn steps_and_unbuilt_roads_are_no_streets() {
    let map = read(file("classfield_steps.osm"), "class-field=winter_service class-map=yes=1");
    assert_eq!(tasks(&map), 1);
}

#[test]
fn hgv_is_the_narrowest_access_tag() {
    let map = read(file("hgv_allowed.osm"), "");
    assert_eq!(distinct(&map, |arc| arc.id.as_deref()), ["10", "11", "12"]);
}
