"""A dowel's shear against its slip, as concrete crushes and the bar hinges: loaded once to failure,
or back and forth."""
