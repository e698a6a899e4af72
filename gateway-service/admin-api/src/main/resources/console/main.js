// Starts the console: the sign-in form, or the shell and its pages.
import { resume } from './core/api.js';
import { applyTheme } from './core/theme.js';
import { signInPage } from './pages/sign-in.js';
import { showShell } from './shell.js';

applyTheme();
try {
  if (await resume()) showShell();
  else signInPage(showShell);
} catch (error) {
  signInPage(showShell, error);
}
