// The process in which an adapter is restarted.
import { loadBinding } from '../ioctl/addon';
import { serve } from '../support/remote';

serve((_name, [guid]) => loadBinding().setup!().restartAdapter(guid as string));
