# Defines the function `cpinch`, for a script that has set `project`. It runs the command that CPINCH
# names, which by default is built from the project.
if [ -z "${CPINCH:-}" ]; then
    cargo build --quiet --locked --manifest-path "$project/Cargo.toml" --target-dir "$project/target"
    CPINCH=$project/target/debug/cpinch
fi
CPINCH=$(realpath "$(command -v "$CPINCH")")
cpinch() { "$CPINCH" "$@"; }
