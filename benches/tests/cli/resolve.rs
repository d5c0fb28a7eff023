use crate::common::Desk;

#[test]
fn each_kind_of_change_is_solved_warm_and_cold() {
    let desk = Desk::new();
    desk.expect("generate multi-period --nonzeros 2k -o plan.mps", 0, "");
    let table = desk.expect("resolve plan.mps --steps 10", 0, "Geometric mean");
    for kind in ["bound", "costs", "row", "column"] {
        let cells = table.lines().map(|line| line.split('|').map(str::trim).collect::<Vec<_>>());
        let pivots: Vec<f64> =
            cells.filter(|cells| cells.get(2) == Some(&kind)).map(|cells| cells[3].parse().unwrap()).collect();
        assert!(pivots.len() == 1 && pivots[0] > 0.0 && pivots[0] < 50.0, "{table}");
    }
    desk.write("none.lp", "Minimize\n x\nSubject To\n c: x <= -1\nEnd\n");
    desk.expect("resolve none.lp", 1, "no optimum");
}
