import { stlcSchedule, stlcScheduleWork } from '../../selection/stlc-schedule/index.js';
import { defineFamily } from '../entry.js';
import { countField, indexList, snrDb } from '../fields.js';

export const stlcScheduleEntries = defineFamily({
  family: 'stlc/schedules',
  familySummary: 'Choose users and antennas together for the space-time line code, with the MMSE precoder',
  usualRx: 2,
  wideband: true,
  fields: {
    snrDb,
    userCount: countField('How many users to choose'),
    antennaCount: countField('How many antennas to choose'),
  },
  caps: { users: 'userCount', antennas: 'antennaCount' },
  replyFields: {
    users: indexList('The chosen users, ascending'),
    antennas: indexList('The chosen antennas, ascending'),
  },
  example: { shape: [5, 2, 6], fields: { snrDb: 20, userCount: 3, antennaCount: 4 } },
  run: stlcSchedule,
  work: stlcScheduleWork,
  algorithms: {
    joint: { summary: 'Swaps users and antennas in turn, never worse than choosing users and then antennas' },
  },
});
