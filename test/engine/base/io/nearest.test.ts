import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { nearestWord } from '../../../../engine/base/io/nearest.js';

const KEYS = ['name', 'na', 'wavelength_nm', 'threshold', 'blur_nm'];

test('slips of spelling, case and unit find their word', () => {
  const typed = ['nmae', 'NA', 'wavelengthNm', 'treshold', 'blur', 'blur_um'];
  assert.equal(
    typed.map((word) => nearestWord(word, KEYS)),
    ['name', 'na', 'wavelength_nm', 'threshold', 'blur_nm', 'blur_nm'],
  );
});

test('an unrelated word finds none', () => {
  for (const word of ['colour', 'xy', '']) assert.is(nearestWord(word, KEYS), undefined);
});

test.run();
