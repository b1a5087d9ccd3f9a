export const powerAllocations = ['common', 'equal', 'water-filling'] as const;
export type PowerAllocation = (typeof powerAllocations)[number];
