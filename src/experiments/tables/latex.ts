const greek: Readonly<Record<string, string>> = {
  α: "alpha",
  β: "beta",
  γ: "gamma",
  δ: "delta",
  ε: "varepsilon",
  θ: "theta",
  κ: "kappa",
  λ: "lambda",
  μ: "mu",
  ν: "nu",
  ρ: "rho",
  σ: "sigma",
  τ: "tau",
  φ: "varphi",
};

// Beyond LaTeX's own special characters, these are the symbols of this field that pdflatex cannot read as text.
const replacements: Readonly<Record<string, string>> = {
  ...Object.fromEntries(Object.entries(greek).map(([letter, name]) => [letter, `$\\${name}$`])),
  ...Object.fromEntries([..."&%$#_{}"].map((special) => [special, `\\${special}`])),
  "\\": "\\textbackslash{}",
  "~": "\\textasciitilde{}",
  "^": "\\textasciicircum{}",
  "<": "\\textless{}",
  ">": "\\textgreater{}",
  "|": "\\textbar{}",
  // At the start of a row, these two would be read as an argument of the \\ before them.
  "[": "{[}",
  "*": "{*}",
  "‖": "$\\|$",
  "≤": "$\\le$",
  "≥": "$\\ge$",
  "−": "$-$",
  "∞": "$\\infty$",
  ᵀ: "$^\\top$",
  "\n": " ",
  "\r": " ",
};

export function latexText(text: string): string {
  return Array.from(text, (character) => replacements[character] ?? character).join("");
}

/** A number, already rounded to text, in maths mode if it has a sign or an exponent. */
export function latexNumber(text: string): string {
  const typeset = text.replace(/e(-?\d+)$/, " \\times 10^{$1}").replace("∞", "\\infty");
  return /^[\d.]*$/.test(typeset) ? typeset : `$${typeset}$`;
}
