"""The state that each revolution brings back."""
