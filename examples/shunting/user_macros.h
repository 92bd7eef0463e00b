/* A project overrides the base types and macros of kcg_types.h here. This one keeps them all. */
