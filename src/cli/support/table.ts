export { formatTable } from '../../base/table';
