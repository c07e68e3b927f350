//! The web app's API and its guards.
