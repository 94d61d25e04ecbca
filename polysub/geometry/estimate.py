def refusal(goods: int, level: int) -> str:
    return "Too large."
