"""Pictures of Rapidity's output."""
