"""The bound from sharing out legs in fractions, by a linear programme with subtour cuts."""
