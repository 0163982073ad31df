package stack

import (
	"github.com/aws/aws-cdk-go/awscdk/v2/awsapigatewayv2"
	"github.com/aws/aws-cdk-go/awscdk/v2/awscloudwatch"
	"github.com/aws/aws-cdk-go/awscdk/v2/interfaces/interfacesawscloudwatch"
)

func (b *builder) addDashboard(api awsapigatewayv2.HttpApi, alarms []interfacesawscloudwatch.IAlarmRef) {
	table := func(metric string) awscloudwatch.IMetric {
		return b.tableMetric("AWS/DynamoDB", metric, "TableName", "Sum")
	}
	status := awscloudwatch.NewAlarmStatusWidget(&awscloudwatch.AlarmStatusWidgetProps{
		Title:  new("Alarms that are firing"),
		Alarms: &alarms,
		States: &[]awscloudwatch.AlarmState{awscloudwatch.AlarmState_ALARM},
		Width:  new(24.0),
	})
	dashboard := awscloudwatch.NewDashboard(b.stack, new("Dashboard"), &awscloudwatch.DashboardProps{
		DashboardName: new(b.env.StackName() + "-" + *b.stack.Region()), // all regions share one list of dashboards
		Widgets: &[]*[]awscloudwatch.IWidget{{status}, {
			graph("Requests", api.MetricCount(perMinute("Sum"))),
			graph("Refusals and failures", api.MetricClientError(perMinute("Sum")), api.MetricServerError(perMinute("Sum"))),
			graph("Latency (ms)", api.MetricLatency(perMinute("p50")), api.MetricLatency(perMinute("p99"))),
		}, {
			graph("Function duration, p99 (ms)", b.byFunction("Duration", "p99")...),
			graph("Function errors", b.byFunction("Errors", "Sum")...),
			graph("Function throttles", b.byFunction("Throttles", "Sum")...),
		}, {
			graph("Age of the oldest pending event (s)", b.outboxAge()),
			graph("Table units", table("ConsumedReadCapacityUnits"), table("ConsumedWriteCapacityUnits")),
			graph("Table throttles", table("ReadThrottleEvents"), table("WriteThrottleEvents")),
		}},
	})
	b.output("DashboardName", "The CloudWatch dashboard", dashboard.DashboardName())
}

func graph(title string, metrics ...awscloudwatch.IMetric) awscloudwatch.IWidget {
	return awscloudwatch.NewGraphWidget(&awscloudwatch.GraphWidgetProps{Title: &title, Left: &metrics, Width: new(8.0)})
}

func (b *builder) byFunction(metric, statistic string) []awscloudwatch.IMetric {
	var metrics []awscloudwatch.IMetric
	for _, function := range b.rows {
		options := perMinute(statistic)
		options.Label = new(string(function.Name))
		metrics = append(metrics, b.functions[function.Name].Metric(&metric, options))
	}
	return metrics
}
