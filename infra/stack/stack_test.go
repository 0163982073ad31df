package stack_test

import (
	"encoding/json"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/aws/aws-cdk-go/awscdk/v2"
	"github.com/aws/aws-cdk-go/awscdk/v2/awss3"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestNagAndTheCDKFindNothing(t *testing.T) {
	inEveryEnvironment(t, func(t *testing.T, s synthesised) {
		assert.Empty(t, s.findings)
	})
}

func TestAnOutsideIssuerWithNoHostClientsIsAWarning(t *testing.T) {
	s := synth(t, "unlisted")
	require.Len(t, s.findings, 1)
	assert.Contains(t, s.findings[0], "OIDC_HOST_CLIENTS is not set")
}

func TestNagDoesFindAnUnguardedBucket(t *testing.T) {
	s := synthInto(t, t.TempDir(), "dev", func(stack awscdk.Stack) { awss3.NewBucket(stack, new("Unguarded"), nil) })
	assert.Contains(t, strings.Join(s.findings, "\n"), "AwsSolutions-S10")
}

func TestCfnLintFindsNothing(t *testing.T) {
	lint := exec.CommandContext(t.Context(), "cfn-lint")
	require.NoError(t, lint.Err, "make test-infra installs cfn-lint")
	for _, name := range environmentNames {
		lint.Args = append(lint.Args, synth(t, name).path)
	}
	output, err := lint.CombinedOutput()
	require.NoError(t, err, "%s", output)
}

func TestTheStackIsWithinCloudFormationsLimits(t *testing.T) {
	inEveryEnvironment(t, func(t *testing.T, s synthesised) {
		file, err := os.Stat(s.path)
		require.NoError(t, err)
		assert.Less(t, file.Size(), int64(1_000_000))
		assert.LessOrEqual(t, len(s.Resources), len(synth(t, "largest").Resources))
		assert.Less(t, len(s.Resources), 350, "CloudFormation takes 500, and splitting a deployed stack takes time")
		t.Logf("%d resources in %d bytes", len(s.Resources), file.Size())
	})
}

func TestSAMIsGivenTheIDOfEachNestedResourceAndOfNoFunction(t *testing.T) {
	inEveryEnvironment(t, func(t *testing.T, s synthesised) {
		source, err := os.ReadFile(s.path)
		require.NoError(t, err)
		var file struct {
			Resources map[string]struct {
				Metadata struct{ SamResourceID string }
			}
		}
		require.NoError(t, json.Unmarshal(source, &file))
		for id, resource := range s.Resources {
			path, want := resource.Metadata.ConstructPath, ""
			require.NotEmpty(t, path, id)
			if len(strings.Split(path, "/")) > 3 {
				want = id
			}
			assert.Equal(t, want, file.Resources[id].Metadata.SamResourceID, path)
		}
		for folder, function := range s.functions {
			assert.Empty(t, file.Resources[function.LogicalID].Metadata.SamResourceID, "SAM would no longer find %s by its folder", folder)
		}
	})
}
