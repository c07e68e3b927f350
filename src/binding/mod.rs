//! What the Python package calls. It is not part of the Rust API, and changes with the package.
