import { type Html, type HtmlPart, html } from "../../../theme/index.ts";

export interface FormField {
  name: string;
  label: HtmlPart;
  value?: string;
  hint?: HtmlPart;
  /** Further attributes of the control. */
  more?: HtmlPart;
}

export type FieldChoice = [value: string, label: string, hint?: HtmlPart];

export const STATUS_CHOICES: FieldChoice[] = [
  ["published", "Published"],
  ["draft", "Draft"],
];

/** A field's element id. Names are escaped, since a vocabulary's may hold spaces and `aria-describedby` cannot. */
function idFor(name: string): string {
  return `field-${name.replace(/[^a-z\d.]/gi, (mark) => `_${mark.charCodeAt(0)}_`)}`;
}

function attributes({ name, hint, more }: FormField): Html {
  return html`id="${idFor(name)}" name="${name}"${hint ? html` aria-describedby="${idFor(name)}-hint"` : ""} ${more}`;
}

function hintOf({ name, hint }: FormField): HtmlPart {
  return hint && html`<p class="hint" id="${idFor(name)}-hint">${hint}</p>`;
}

function labelled(field: FormField, control: Html): Html {
  return html`<div class="field"><label for="${idFor(field.name)}">${field.label}</label>${control}${hintOf(field)}</div>`;
}

/** With `suggestions`, the input gets a datalist. Pass an empty array for one that script fills in. */
export function inputField(field: FormField, type = "text", suggestions?: string[]): Html {
  const list = `${idFor(field.name)}-list`;
  const options = suggestions?.map((value) => html`<option value="${value}"></option>`);
  const input = html`<input type="${type}" ${attributes(field)} value="${field.value}"${options && html` list="${list}" autocomplete="off"`}>`;
  return labelled(field, html`${input}${options && html`<datalist id="${list}">${options}</datalist>`}`);
}

/** HTML parsers drop a newline after `<textarea>`. The extra one protects a value that starts with a newline. */
export function textareaField(field: FormField, rows = 3): Html {
  return labelled(field, html`<textarea rows="${rows}" ${attributes(field)}>\n${field.value}</textarea>`);
}

export function dropdownOptions(choices: FieldChoice[], chosen?: string): Html[] {
  return choices.map(
    ([value, label]) => html`<option value="${value}"${value === chosen && " selected"}>${label}</option>`,
  );
}

export function dropdownField(field: FormField, choices: FieldChoice[] | Html): Html {
  const list = Array.isArray(choices) ? dropdownOptions(choices, field.value) : choices;
  return labelled(field, html`<select ${attributes(field)}>${list}</select>`);
}

/** A checkbox or a radio button, with its explanation. */
export function choiceInput(
  type: string,
  { name, more }: Pick<FormField, "name" | "more">,
  [value, label, hint]: FieldChoice,
  isOn: boolean,
): Html {
  return html`<label class="tick"><input type="${type}" name="${name}" value="${value}"${isOn && " checked"} ${more}><span><b>${label}</b>${
    hint && html` <span class="hint">${hint}</span>`
  }</span></label>`;
}

export function choiceGroup(type: string, field: FormField, choices: FieldChoice[], chosen: string[]): Html {
  return html`<fieldset class="field"><legend>${field.label}</legend>${choices.map((choice) =>
    choiceInput(type, field, choice, chosen.includes(choice[0])),
  )}${hintOf(field)}</fieldset>`;
}
