"""The train's side: what runs in the cab, knowing only what a train can know."""
