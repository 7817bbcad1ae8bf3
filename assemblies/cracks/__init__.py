"""A bar across a crack in reinforced concrete, alone or in Cross's beam."""
