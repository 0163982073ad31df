package localtest

import (
	"context"
	"crypto/rand"
	"path/filepath"
	"strings"
	"testing"

	"github.com/aws/aws-sdk-go-v2/service/dynamodb"
	"github.com/stretchr/testify/require"

	"sharelinks/scripts/internal/importer"
	"sharelinks/scripts/local/dynalite"
	"sharelinks/scripts/testbed"
	"sharelinks/shared/settings"
)

// EmptyTable makes another table, and returns the option that puts an instance on it.
func EmptyTable(t testbed.T, bed *testbed.Bed) testbed.Option {
	return testbed.Setting(settings.TableName, newTable(t, bed))
}

// Backup is EmptyTable with a copy of every item of the bed's table, as a point-in-time restore would make it.
func Backup(t testbed.T, bed *testbed.Bed) testbed.Option {
	name, client := newTable(t, bed), bed.Stack.DynamoDB
	for pages := dynamodb.NewScanPaginator(client, &dynamodb.ScanInput{TableName: &bed.Settings.TableName}); pages.HasMorePages(); {
		page, err := pages.NextPage(context.Background())
		require.NoError(t, err)
		for _, item := range page.Items {
			_, err := client.PutItem(context.Background(), &dynamodb.PutItemInput{TableName: &name, Item: item})
			require.NoError(t, err)
		}
	}
	return testbed.Setting(settings.TableName, name)
}

func newTable(t testbed.T, bed *testbed.Bed) string {
	name := "test-" + rand.Text()
	require.NoError(t, dynalite.EnsureTable(context.Background(), bed.Stack.DynamoDB, name))
	return name
}

// AsHost gives the settings with which the importer calls an instance.
func AsHost(instance *testbed.Instance) importer.Import {
	return importer.Import{URL: instance.URL, Token: instance.HostToken(), Parallel: 4}
}

// Export does what `sharelinks export` does, and returns the folder.
func Export(t *testing.T, instance *testbed.Instance) string {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "export")
	_, err := importer.Export{Import: AsHost(instance), OnStep: func(importer.Step) {}}.Run(t.Context(), dir)
	require.NoError(t, err)
	return dir
}

// Merge does what `sharelinks import all` does, and returns the outcomes by kind. No row may be rejected.
func Merge(t *testing.T, instance *testbed.Instance, dir string) map[string]importer.Counts {
	t.Helper()
	manifest, err := importer.ReadManifest(dir)
	require.NoError(t, err)
	merged, err := importer.Merge{
		Import: AsHost(instance), OnStep: func(importer.Step) {}, OnNarrowed: func(string, int) {},
		OnRejected: func(file string, problem importer.Problem) { t.Errorf("%s: %+v", file, problem) },
	}.Run(t.Context(), dir, manifest)
	require.NoError(t, err)
	counts := map[string]importer.Counts{}
	for _, file := range merged {
		counts[file.Kind] = file.Counts
	}
	return counts
}

// Sync does what `sharelinks sync` does with a file of the rows. No row may be rejected.
func Sync(t *testing.T, instance *testbed.Instance, kind importer.Kind, job importer.Sync, rows []string) importer.Synced {
	t.Helper()
	dryRun := job.DryRun
	job.Import = AsHost(instance)
	job.Kind, job.DryRun, job.OnProblem = kind, dryRun, func(problem importer.Problem) { t.Errorf("%+v", problem) }
	synced, err := job.Run(t.Context(), strings.NewReader("["+strings.Join(rows, ",\n")+"]"))
	require.NoError(t, err)
	return synced
}
