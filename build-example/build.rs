fn main() {
    anoa::build();
}
