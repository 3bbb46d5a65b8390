import { compile } from 'css-select';
import { type CssNode, generate, parse } from 'css-tree';
import { type Element, Text } from 'domhandler';
import { quote } from '../../../support/errors.js';
import { tooComplexError } from './xml.js';

const MAX_SELECTOR_TESTS = 50_000_000;
const MAX_COMBINATORS = 6;
const INLINE_PRIORITY = 1e9;
const IMPORTANT_PRIORITY = 2e9;

interface Declaration {
  property: string;
  value: string;
  /** The highest priority wins. In a tie, the later declaration wins. */
  priority: number;
}

function childrenOf(node: CssNode | null): CssNode[] {
  return node && 'children' in node && node.children ? node.children.toArray() : [];
}

function declarationsOf(block: CssNode, specificity: number): Declaration[] {
  return childrenOf(block).flatMap((node) => {
    if (node.type !== 'Declaration') return [];
    const property = node.property.startsWith('--') ? node.property : node.property.toLowerCase();
    return {
      property,
      value: generate(node.value).trim(),
      priority: specificity + (node.important ? IMPORTANT_PRIORITY : 0),
    };
  });
}

function specificityOf(selector: CssNode): number {
  const weights: Record<string, number> = {
    IdSelector: 1e6,
    ClassSelector: 1e3,
    AttributeSelector: 1e3,
    PseudoClassSelector: 1e3,
    TypeSelector: 1,
  };
  return childrenOf(selector).reduce((sum, part) => sum + (generate(part) === '*' ? 0 : (weights[part.type] ?? 0)), 0);
}

function matcherOf(selector: CssNode): ((element: Element) => boolean) | undefined {
  const text = generate(selector);
  // Matching time grows exponentially with the number of descendant, sibling and `:has` combinators.
  if (text.split(/[ ~]|:has\(/).length > MAX_COMBINATORS) return undefined;
  try {
    return compile<Element, Element>(text, { xmlMode: true } as object);
  } catch {
    return undefined;
  }
}

function readRules(
  sheet: string,
  warn: (message: string) => void,
): { matches(element: Element): boolean; declarations: Declaration[] }[] {
  return childrenOf(parse(sheet, { parseValue: false })).flatMap((rule) => {
    if (rule.type === 'Atrule' && !/keyframes|font-face|charset|namespace/i.test(rule.name))
      warn(`the SVG's @${rule.name} rules are ignored`);
    if (rule.type !== 'Rule') return [];
    return childrenOf(rule.prelude).flatMap((selector) => {
      const matches = matcherOf(selector);
      if (!matches) warn(`the SVG's style rule for ${quote(generate(selector))} is ignored`);
      return matches ? { matches, declarations: declarationsOf(rule.block, specificityOf(selector)) } : [];
    });
  });
}

function variableOf(element: Element | null, name: string): string | undefined {
  return element ? (element.attribs[name] ?? variableOf(element.parent as Element | null, name)) : undefined;
}

/** Turns `<style>` rules and `style` attributes into plain attributes, which is all that the renderer reads. */
export function inlineStyles(elements: Element[], warn: (message: string) => void): void {
  const sheets = elements.filter(({ name }) => name === 'style').flatMap(({ children }) => children);
  const rules = readRules(sheets.map((node) => (node instanceof Text ? node.data : '')).join(''), warn);
  if (rules.length * elements.length > MAX_SELECTOR_TESTS)
    throw tooComplexError(`${MAX_SELECTOR_TESTS} pairs of a style rule and an element`);

  const cascades = elements.map((element) => {
    const { style } = element.attribs;
    const own = style
      ? declarationsOf(parse(style, { context: 'declarationList', parseValue: false }), INLINE_PRIORITY)
      : [];
    return rules
      .filter(({ matches }) => matches(element))
      .flatMap(({ declarations }) => declarations)
      .concat(own);
  });
  for (const [index, element] of elements.entries()) {
    const { attribs } = element;
    for (const { property, value } of cascades[index].sort((first, second) => first.priority - second.priority)) {
      if (property !== 'id' && property !== 'href') attribs[property] = value;
    }
    for (const [name, value] of Object.entries(attribs)) {
      const [, variable, fallback] = /^var\(\s*(--[\w-]+)\s*(?:,(.*))?\)$/s.exec(value) ?? [];
      if (variable !== undefined) attribs[name] = variableOf(element, variable) ?? fallback?.trim() ?? 'inherit';
    }
  }
}
