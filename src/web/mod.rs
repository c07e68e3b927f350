//! The web app: a thin front with no model logic.
