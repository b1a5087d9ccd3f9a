export const paperNames = ['kim', 'joung-choi', 'joung', 'takeuchi', 'duarte'] as const;
export type PaperName = (typeof paperNames)[number];
