// Plans a workshop's chairs and tables, and plans again with more hours.
//
//   cc workshop.c $(pkg-config --cflags --libs tonelp) -o workshop

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include <tonelp.h>

static void require(Tonelp *lp, int32_t code) {
    if (code != TONELP_OK) {
        fprintf(stderr, "error: %s\n", tonelp_message(lp));
        exit(1);
    }
}

static void plan(Tonelp *lp) {
    int32_t status;
    double profit, made[2], hour;
    require(lp, tonelp_solve(lp, &status));
    if (status != TONELP_OPTIMAL) {
        printf("no plan: status %d\n", (int)status);
        return;
    }
    require(lp, tonelp_get_number(lp, "objective", &profit));
    require(lp, tonelp_get_array(lp, "values", 2, made));
    require(lp, tonelp_get_array(lp, "duals", 1, &hour));
    printf("%g chairs and %g tables earn %g; an hour is worth %g\n", made[0], made[1], profit, hour);
}

int main(void) {
    // Maximise 30 chairs + 50 tables, with 2 chairs + 3 tables <= 20 hours and at most 4 tables.
    const double profits[] = {30, 50}, lower[] = {0, 0}, upper[] = {INFINITY, 4};
    const double no_least = -INFINITY, hours = 20, more_hours = 26;
    const int64_t starts[] = {0, 1, 2}, rows[] = {0, 0}, first_row = 0;
    const double hours_each[] = {2, 3};

    Tonelp *lp = tonelp_create();
    require(lp, tonelp_load(lp, 1, 0, 2, profits, lower, upper, 1, &no_least, &hours, 2, starts, rows, hours_each));
    require(lp, tonelp_set_option(lp, "crossover", "true"));
    plan(lp);

    // This solve goes on from the last basis.
    require(lp, tonelp_set_row_bounds(lp, 1, &first_row, &no_least, &more_hours));
    plan(lp);
    tonelp_destroy(lp);
    return 0;
}
