"""Builds a text word by word, and then escapes it character by character."""


def words(count: int) -> str:
    text = ""
    for left in range(count, 0, -1):
        text += "<b> " if left % 3 == 0 else "word "
    return text


def escape(letters: list[str]) -> str:
    text = ""
    for letter in letters:
        text += "&lt;" if letter == "<" else "&gt;" if letter == ">" else letter
    return text


print(sum(len(list(escape(list(words(10_000))))) for _ in range(200)))
