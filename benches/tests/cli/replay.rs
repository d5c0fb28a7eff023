use crate::common::Desk;

#[test]
fn a_solve_is_recorded_and_predicted_for_each_number_of_cores() {
    let desk = Desk::new();
    desk.expect("generate grid-control --nonzeros 60k -o m.mps", 0, "nonzeros");
    desk.expect("replay m.mps --cores 1,1000", 0, "m.mps: optimal in");
    desk.expect("replay m.mps --cores 1000 -- --method tone --iteration-limit 3", 0, "| 1000 ");
    desk.expect("replay m.mps --cores 0", 2, "--cores");
    desk.expect("replay none.mps", 1, "none.mps");
}
