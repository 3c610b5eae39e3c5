use crate::{assert_noted, assert_refused, fixture_text, read, sketch};
use hdcarp::{Arc, ErrorKind, Instance, Objective, Refill, Turn};

#[test]
fn carplib_in_spanish_and_english() {
    let mut expected = Instance::builder();
    expected.name("village").depot(1).vehicles(2).capacity(10.0);
    expected.arc(Arc::new(1, 2, 4.0).class(1).demand(6.0).two_way());
    expected.arc(Arc::new(2, 3, 5.0).class(1).demand(7.0).two_way()).arc(Arc::new(3, 1, 2.0).two_way());
    let english = "NAME : village\r\nUPPER BOUND : 30\r\nNODES : 3\r\nEDGES_REQ : 2\r\nEDGES_NOREQ : 1\r\n\
        VEHICLES : 2\r\nCAPACITY : 10\r\n----\r\nEDGE_REQ_LIST :\r\n(1,2) cost 4 demand 6\r\n\
        (2,3) cost 5 demand 7\r\nEDGE_NOREQ_LIST :\r\n(3,1) cost 2\r\nDEPOT : 1";
    for text in [&fixture_text("village.dat"), english] {
        assert_eq!(Ok(read(text, "")), expected.build());
    }
    let too_few = english.replace("VEHICLES : 2", "VEHICLES : 1");
    assert_noted(&too_few, "", "planning for 2 vehicles");
    assert_eq!(read(&too_few, "as-published").vehicles().len(), 5);
    assert_eq!(read(&too_few, "vehicles=1").vehicles().len(), 1);
}

#[test]
fn mixed_networks_have_arcs_and_service_costs() {
    let text = "NODES : 2\nCAPACITY : 9\nMAX_TRIP : 50\nLIST_REQ_EDGES :\n(0,1) serv_cost 8 trav_cost 3 demand 2\n\
        LIST_REQ_ARCS :\nstart_node 1,end_node 2,serv_cost 9,trav_cost 4,demand 1\n\
        LIST_NOREQ_ARCS :\n(2,0) cost 5\nDEPOT : 0\nDUMPING_SITES : 1,2\n";
    let mixed = read(text, "");
    assert_eq!(sketch(&mixed), "0=1:1 1>2:1 2>0:0");
    assert_eq!(mixed.arcs()[1], Arc::new(1, 2, 4.0).class(1).service(9.0).demand(1.0));
    assert_noted(text, "", "dump sites");
    assert_noted(text, "", "trip's length");

    let dumps = |header: &str| read(text.replace("MAX_TRIP : 50", header), "as-published");
    let published = dumps("MAX_TRIP : 50\nDUMPING_COST : 7");
    assert_eq!(published.refills(), [Refill::new(1).time(7.0), Refill::new(2).time(7.0)]);
    assert_eq!(
        (published.shift(), published.refills_last(), published.objective()),
        (Some(50.0), true, Objective::TotalTime)
    );
    assert_eq!(dumps("DUMPING_COST : 7,8").refills()[1].time, 8.0);
    let at_depot = read(text.replace("DUMPING_SITES : 1,2", "DUMPING_COST : 7"), "as-published");
    assert_eq!(at_depot.refills(), [Refill::new(0).time(7.0)]);
    let negative = text.replace("(2,0)", "(2,-9) cost 1\n(-9,0)").replace("DEPOT : 0", "DEPOT : -9");
    assert_eq!(read(negative, "").depot(), Some(&"-9".into()));
}

#[test]
fn windy_edges_cost_what_their_direction_says_served_or_not() {
    let text = "VERTICES : 3\nLISTA_ARISTAS_REQ :\n(1,2) coste 3 7\n(2,3) coste 9999 4\n\
        LISTA_ARISTAS_NOREQ :\n(1,3) coste 5 9999\n(1,3) coste 9999 9999\n";
    let windy = read(text, "vehicles=3 count-return");
    assert_eq!(sketch(&windy), "1=2:1 3>2:1 1>3:0");
    let times =
        [false, true].map(|serve| [false, true].map(|reversed| windy.arcs()[0].duration(serve, reversed)));
    assert_eq!((times, windy.arcs()[1].time, windy.arcs()[2].time), ([[3.0, 7.0]; 2], 4.0, 5.0));
    assert_eq!((windy.depot(), windy.vehicles().len(), windy.capacity()), (Some(&1.into()), 3, None));
    assert!(windy.counts_return());
    assert_eq!(read(text, "vehicles=3 as-published"), windy);
    assert_noted(text, "", "--count-return");
}

#[test]
fn damage_is_found() {
    let text = fixture_text("village.dat");
    for (old, new, message) in [
        (" ( 2, 3)  coste 5 demanda 7\n", "", "promises 2 required edges, but the file lists 1"),
        ("( 2, 3)", "2, 3)", "promises 2 required edges"),
        ("( 2, 3)", "( 2, 9)", "line 12: unknown node 9"),
        ("coste 5", "coste -5", "line 12: \"-5\" is not a number"),
        (" demanda 7", "", "line 12: the row has no demand"),
        ("demanda 7", "7", "line 12: \"7\" is not a label"),
        (" DEPOSITO : 1", "", "no DEPOSITO"),
    ] {
        assert_refused(text.replace(old, new), "", message);
    }
}

#[test]
fn turn_penalties_are_triples_of_nodes() {
    let text = "Name:\tthree\n#Vehicles:\t2\nCapacity:\t9\nDepot:\t1\n#Nodes:\t3\n#Edges:\t1\n#Arcs:\t2\n#Required-N:\t0\n\
        #Nb-Turns:\t5\n\n-----NODES-----\nINDEX\tQTY\tIS-REQUIRED\tX\tY\n1\t0\t0\t0\t0\n2\t0\t0\t1\t0\n3\t0\t0\t1\t1\n\
        -----EDGES-----\nINDEX-I\n1\t2\t4\t1\t10\n-----ARCS-----\n2\t3\t5\t1\t20\n3\t1\t0\t0\t30\n\
        -----TURNS-----\n1\t2\t3\t3\tL\n2\t3\t1\t1\tR\n3\t1\t2\t0\tO\n2\t1\t2\t0\tO\n9\t9\t9\t1\tU\n";
    let map = read(text, "as-published");
    assert_eq!(
        (sketch(&map), map.vehicles().len(), map.objective()),
        ("1=2:1 2>3:1 3>1:0".into(), 2, Objective::TotalTime)
    );
    assert_eq!(map.turns(), [Turn::forbidden(0, 2, 0), Turn::timed(0, 2, 1, 3.0), Turn::timed(1, 3, 2, 1.0)]);
    let required_node = text.replace("2\t0\t0\t1", "2\t1\t1\t1");
    assert_eq!(assert_refused(required_node, "", "line 14: node 2 is required"), ErrorKind::Unsupported);
    assert_refused(text.replace("9\t9\t9\t1\tU\n", ""), "", "promises 5 turns, but the file lists 4");
}
