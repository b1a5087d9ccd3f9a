/** One input of an experiment. The HTTP schema, the CLI's flags and the library's checks are all made from these. */
export type Field = NumberField | ListField | ChoiceField<string> | FlagField;

interface Described {
  description: string;
}

export interface NumberField extends Described {
  kind: 'number';
  integer: boolean;
  min: number;
  max: number;
  default?: number;
}

export interface ListField extends Described {
  kind: 'list';
  integer: boolean;
  min: number;
  max: number;
  maxLength: number;
  default?: readonly number[];
}

export interface ChoiceField<Choice extends string> extends Described {
  kind: 'choice';
  choices: readonly Choice[];
  default: Choice;
}

export interface FlagField extends Described {
  kind: 'flag';
  default: false;
}

export type Fields = Readonly<Record<string, Field>>;
export type FieldValue = number | string | boolean | readonly number[];

type Value<F> =
  F extends ChoiceField<infer Choice>
    ? Choice
    : F extends FlagField
      ? boolean
      : F extends ListField
        ? readonly number[]
        : number;

/** The values of some fields once checked, with their defaults filled in. */
export type Values<Table> = {
  [Name in keyof Table]: Table[Name] extends { default: unknown } ? Value<Table[Name]> : Value<Table[Name]> | undefined;
};

export function integer(description: string, min: number, max: number): NumberField {
  return { kind: 'number', integer: true, description, min, max };
}

export function real(description: string, min: number, max: number): NumberField {
  return { kind: 'number', integer: false, description, min, max };
}

export function listOf(item: NumberField, maxLength: number): ListField {
  return { ...item, kind: 'list', maxLength, default: undefined };
}

export function choice<const Choice extends string>(
  description: string,
  choices: readonly Choice[],
  fallback: NoInfer<Choice>,
): ChoiceField<NoInfer<Choice>> {
  return { kind: 'choice', description, choices, default: fallback };
}

export function flag(description: string): FlagField {
  return { kind: 'flag', description, default: false };
}

export function withDefault<F extends NumberField | ListField>(field: F, value: Value<F>): F & { default: Value<F> } {
  return { ...field, default: value };
}
