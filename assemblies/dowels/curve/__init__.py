"""A dowel loaded once to failure: shear against slip, as concrete crushes and the bar hinges."""
